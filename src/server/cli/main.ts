import { SqlError } from '../../catalog/errors.js';
import { BUILD } from '../../exec/build.js';
import { UsageError } from './flags/parse.js';
import { COMMAND_HELP, OVERVIEW } from './help.js';

/** Each resolves to its exit code, and is loaded only when it is asked for. */
const COMMANDS: Record<keyof typeof COMMAND_HELP, (args: string[]) => Promise<number>> = {
  serve: async (args) => (await import('./serve.js')).serve(args),
  sql: async (args) => (await import('./sql.js')).sql(args),
  executor: async (args) => (await import('./executor.js')).executor(args),
};

const isCommand = (name: string): name is keyof typeof COMMANDS => Object.hasOwn(COMMANDS, name);
const isHelp = (word: string): boolean => word === '--help' || word === '-h';

function print(text: string): number {
  console.log(text);
  return 0;
}

/** Resolves to the exit code: 1 for a failure, 2 for a mistake in the command line. */
export async function main([name = '--help', ...args]: string[]): Promise<number> {
  try {
    if (isHelp(name) || name === 'help') return print(OVERVIEW);
    if (name === '--version') return print(`bulti ${BUILD.version}`);
    if (!isCommand(name)) throw new UsageError(`unknown command "${name}"`);
    return args.some(isHelp) ? print(COMMAND_HELP[name]) : await COMMANDS[name](args);
  } catch (error) {
    if (error instanceof UsageError) {
      console.error(`bulti: ${error.message}; see bulti ${isCommand(name) ? `${name} ` : ''}--help`);
      return 2;
    }
    const { detail, hint } = error instanceof SqlError ? error.details : {};
    console.error(
      `bulti: ${[(error as Error).message, detail, hint].filter(Boolean).join('. ').replaceAll('.. ', '. ')}`,
    );
    return 1;
  }
}
