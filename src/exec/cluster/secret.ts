import { readTextFile } from '../storage/input-text.js';

export const SECRET_VARIABLE = 'BULTI_CLUSTER_SECRET';
export const SECRET_FILE_VARIABLE = 'BULTI_CLUSTER_SECRET_FILE';

/** The cluster's secret, from the environment or from the file that it names. */
export function givenSecret(): string | undefined {
  const { [SECRET_VARIABLE]: secret, [SECRET_FILE_VARIABLE]: path } = process.env;
  if (secret || !path) return secret || undefined;
  let text: string;
  try {
    text = readTextFile(path).trim();
  } catch (cause) {
    throw new Error(`cannot use ${SECRET_FILE_VARIABLE}: ${(cause as Error).message}`, { cause });
  }
  if (!text) throw new Error(`${SECRET_FILE_VARIABLE} names an empty file, ${path}`);
  return text;
}

/** For an executor, whose tasks and child processes are not to see it. */
export function takeSecret(): string | undefined {
  const secret = givenSecret();
  delete process.env[SECRET_VARIABLE];
  delete process.env[SECRET_FILE_VARIABLE];
  return secret;
}
