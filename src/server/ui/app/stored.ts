/** A value in the browser's storage. Where that is full or forbidden, it lasts until the page is left. */
class Stored {
  private value?: string;

  constructor(
    private readonly key: string,
    private readonly area: 'sessionStorage' | 'localStorage' = 'sessionStorage',
  ) {
    this.withStorage((storage) => (this.value = storage.getItem(key) ?? undefined));
  }

  get(): string | undefined {
    return this.value;
  }

  set(value: string | undefined): void {
    this.value = value;
    this.withStorage((storage) =>
      value === undefined ? storage.removeItem(this.key) : storage.setItem(this.key, value),
    );
  }

  private withStorage(use: (storage: Storage) => void): void {
    try {
      use(window[this.area]);
    } catch {
      // The copy in memory serves.
    }
  }
}

export const storedToken = new Stored('bulti.token');
export const storedUser = new Stored('bulti.user');
export const storedSession = new Stored('bulti.session');
export const storedDraft = new Stored('bulti.draft');
export const storedTheme = new Stored('bulti.theme', 'localStorage');
