export const PASSWORD_VARIABLE = 'BULTI_PASSWORD';

/** Also takes it out of the environment, which executors inherit. An empty password is none. */
export function takePassword(): string | undefined {
  const password = process.env[PASSWORD_VARIABLE];
  delete process.env[PASSWORD_VARIABLE];
  return password || undefined;
}
