// Hides passwords and keys in whatever is shown or kept for others to read.
import type { FormatOptions } from './tables/table.js';

export const REDACTED = '*********(redacted)';

const SECRET_NAME = /secret|passw(?:or)?d|\bpwd\b|token|credential|(?:access|account|api|private)[._-]?key/i;

export const isSecretName = (name: string): boolean => SECRET_NAME.test(name);

/** Hides the password of `scheme://user:password@host`, and parameters such as `?password=...`. */
export function redactedUrl(text: string): string {
  return text
    .replace(/(:\/\/[^/:@]*:)[^]*@/, `$1${REDACTED}@`)
    .replace(/((?:^|[?&;\s])[\w.-]{1,64}=)([^&]*)/g, (whole, name: string) =>
      isSecretName(name) ? name + REDACTED : whole,
    );
}

export const redacted = (options: FormatOptions): FormatOptions =>
  Object.fromEntries(
    Object.entries(options).map(([name, value]) => [name, isSecretName(name) ? REDACTED : redactedUrl(value)]),
  );

// A quotation may lack its end, since statements that do not parse are shown too.
const TOKEN =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|e'(?:[^'\\]+|\\[^]?|'')*'?|(?:u&)?'(?:[^']+|'')*'?|"(?:[^"]+|"")*"?|`[^`]*`?|(\$(?:[a-z_]\w*)?\$)[^]*?(?:\1|$)|[\w.]+|=>|:=|\S/gi;
/** The same in Spark's dialect, where a backslash escapes a quote. */
const ESCAPING_TOKEN = new RegExp(
  String.raw`'(?:[^'\\]+|\\[^]?|'')*'?|"(?:[^"\\]+|\\[^]?|"")*"?|${TOKEN.source}`,
  TOKEN.flags,
);
const STRING = /^(?:(?:e|u&)?'|\$\w*\$)/i;
const OPTION_LIST = /^(?:options|tblproperties|properties)$/i;

/**
 * Hides a string that follows a secret's name (`PASSWORD 'x'`, `'password' = 'x'`, `password => 'x'`), a secret's value
 * in an option list or a SET however it is written, and passwords in URLs.
 */
export function redactedSql(text: string): string {
  if (!SECRET_NAME.test(text) && !text.includes('://')) return text;
  // The dialect is not known here, so text that the two would divide differently is read both ways.
  return redactedTokens(/\\['"]/.test(text) ? redactedTokens(text, ESCAPING_TOKEN) : text, TOKEN);
}

function redactedTokens(text: string, pattern: RegExp): string {
  let previous = '';
  let followsName = false;
  let place: 'list' | 'set' | 'setConfig' | undefined;
  let isInSetValue = false;
  return text.replace(pattern, (token) => {
    if (token.startsWith('--') || token.startsWith('/*')) return redactedUrl(token);
    const before = previous;
    previous = token;
    if (token === ';') [place, followsName, isInSetValue] = [undefined, false, false];
    else if (isInSetValue) return '';
    else if (token === '(' && OPTION_LIST.test(before)) place = 'list';
    else if (token === '(' && /set_config$/i.test(before)) place = 'setConfig';
    else if (/^set$/i.test(token) && (before === '' || before === ';')) place = 'set';
    else if (token === ')' && place !== 'set') place = undefined;
    if (followsName && (/^(?:=>?|:=|to)$/i.test(token) || (token === ',' && place === 'setConfig'))) return token;
    const isString = STRING.test(token);
    const isSparkValue = token.startsWith('"') && (place === 'setConfig' || /^(?:=>|:=|password)$/i.test(before));
    if (followsName && (isString || isSparkValue || place === 'set' || (place === 'list' && token !== ','))) {
      isInSetValue = place === 'set';
      // It stays set, since a string may go on in the next one.
      return `'${REDACTED}'`;
    }
    const shown = isString || token.startsWith('"') ? redactedInQuotes(token) : token;
    followsName = shown === token && isSecretName(token) && (!isString || before === '(' || before === ',');
    return shown;
  });
}

function redactedInQuotes(token: string): string {
  const [closing] = /(?:['"]|\$\w*\$)?$/.exec(token.slice(-70)) ?? [''];
  return redactedUrl(token.slice(0, token.length - closing.length)) + closing;
}
