// Headless Chromium, and tabs that note whatever a page must never do.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const FLAGS = ['gpu', 'quic', 'background-networking', 'component-update', 'sync'].map((name) => `--disable-${name}`);

export const CHROMIUM = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser'].map((name) => join(folder, name)))
  .find(existsSync);

export async function launchBrowser() {
  const { chromium } = await import('playwright-core');
  return chromium.launch({ executablePath: CHROMIUM, args: [...FLAGS, '--no-first-run'] });
}

export class Tab {
  /** Console errors, uncaught exceptions, dialogs, and requests to other origins. */
  faults = [];

  static async open(browser, server, options = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    return new Tab(await context.newPage(), `http://127.0.0.1:${server.httpPort}`);
  }

  constructor(page, origin) {
    this.page = page;
    this.origin = origin;
    page.setDefaultTimeout(30_000);
    page.on('console', (message) => message.type() === 'error' && this.faults.push(message.text()));
    page.on('pageerror', (error) => this.faults.push(error.stack));
    page.on('dialog', (dialog) => {
      this.faults.push(`a dialog: ${dialog.message()}`);
      void dialog.dismiss();
    });
    page.on('request', (request) => new URL(request.url()).origin === origin || this.faults.push(request.url()));
  }

  /** Takes out the faults that a test provokes, and gives their number. */
  excuse(pattern) {
    const before = this.faults.length;
    this.faults = this.faults.filter((fault) => !pattern.test(fault));
    return before - this.faults.length;
  }

  go = (address = '') => this.page.goto(`${this.origin}/#/${address}`);
  click = (role, name) => this.page.getByRole(role, { name, exact: true }).first().click();
  section = (name) => this.page.getByRole('region', { name, exact: true });
  /** Waits for the text to show. */
  sees = (text, within = this.page) => within.getByText(text).filter({ visible: true }).first().waitFor();
  close = () => this.page.context().close();

  async signIn(user, password) {
    await this.page.getByLabel('User', { exact: true }).fill(user);
    await this.page.getByLabel('Password').fill(password);
    await this.page.keyboard.press('Enter');
  }

  async write(sql) {
    await this.page.getByRole('textbox', { name: 'SQL' }).focus();
    await this.page.keyboard.press('ControlOrMeta+a');
    await this.page.keyboard.insertText(sql);
  }

  /** Resolves once the server has answered the request to run it. */
  async start(sql) {
    await this.write(sql);
    const answered = this.page.waitForResponse('**/v1/queries');
    await this.page.keyboard.press('ControlOrMeta+Enter');
    await answered;
  }

  async run(sql, state = 'finished') {
    await this.start(sql);
    await this.section('Run').locator('.state', { hasText: state }).waitFor();
  }

  /** The rows of the grid that are in the document, once the first has come. */
  async gridRows() {
    await this.page.getByRole('gridcell').filter({ hasText: /./ }).first().waitFor();
    const textsOf = (rows) => rows.map((row) => [...row.children].slice(1).map((cell) => cell.textContent));
    return this.page.locator('.grid-body [role=row]').evaluateAll(textsOf);
  }
}
