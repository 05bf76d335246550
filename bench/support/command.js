import { parseArgs } from 'node:util';

/** Runs `main` on the parsed flags. It resolves to whether all went well. */
export async function command(usage, options, main) {
  try {
    const { values } = parseArgs({ options: { ...options, help: { type: 'boolean' } } });
    if (values.help) console.log(usage);
    else if (!(await main(values))) process.exitCode = 1;
  } catch (error) {
    console.error(error.message);
    process.exitCode = 1;
  }
}

export function positive(flags, name) {
  const number = Number(flags[name]);
  if (number > 0 && Number.isFinite(number)) return number;
  throw new Error(`--${name} must be a number above 0, not "${flags[name]}"`);
}
