import { isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as Chardet from 'chardet';
import { iconv, UTF8 } from './encodings.js';

const BYTE_ORDER_MARKS = Object.entries({
  fffe0000: 'UTF-32LE',
  '0000feff': 'UTF-32BE',
  fffe: 'UTF-16LE',
  feff: 'UTF-16BE',
  efbbbf: UTF8,
});

const WESTERN = 'windows-1252';
/** Windows' wider forms of the standards that chardet names. */
const SUPERSETS = new Map(
  Object.entries({ 'ISO-8859-1': WESTERN, 'ISO-8859-9': 'windows-1254', 'EUC-KR': 'cp949', Shift_JIS: 'cp932' }),
);
/** Tried before chardet, which needs more text than a small file has. Each tells by its commonest letters. */
const SCRIPTS: readonly [string, (bytes: string, text: string) => boolean][] = [
  ['cp949', (bytes) => share(bytes, /[\xb0-\xc8][\xa1-\xfe]/g, /[\x80-\xff]/g) > 0.9],
  ['cp932', (_, text) => share(text, /[\u3041-\u30fc]/g, /[^\0-\x7f]/g) > 0.2],
  ['windows-1251', (bytes) => share(bytes, /[\xc0-\xff]?[\xe0-\xff]{2,}/g, /[\x80-\xff]/g) > 0.9],
  ['gb18030', (bytes) => share(bytes, /[\xb0-\xd7][\xa1-\xfe]/g, /[\x80-\xff]/g) > 0.9],
];
const EVIDENCE_BYTES = 2 ** 14;

const matched = (text: string, pattern: RegExp): number => text.length - text.replace(pattern, '').length;
const share = (text: string, part: RegExp, whole: RegExp): number => matched(text, part) / matched(text, whole);

/** Delimiters, digits and line breaks put zeros in one byte of their pairs, whatever the language. */
function unmarkedUtf16(head: Buffer): string | undefined {
  const zeros = [0, 0];
  const start = head.subarray(0, 4096);
  start.forEach((byte, i) => (zeros[i & 1] += Number(byte === 0)));
  const [fewer, more] = zeros.toSorted((a, b) => a - b);
  if (more <= start.length / 16 || fewer > more / 4) return undefined;
  return zeros[1] > zeros[0] ? 'UTF-16LE' : 'UTF-16BE';
}

/** A few stray bytes, or a character that the head cuts in two, do not make it a code page. */
function isMostlyUtf8(head: Buffer, isWhole: boolean): boolean {
  if ((isWhole ? [0] : [0, 1, 2, 3]).some((cut) => isUtf8(head.subarray(0, head.length - cut)))) return true;
  const text = head.toString();
  return matched(text, /[\x80-\ufffc]/g) >= 2 * matched(text, /\ufffd/g);
}

function guessCodePage(head: Buffer): string {
  const words = (head.toString('latin1').match(/[\x40-\xff]+/g) ?? []).filter((word) => /[\x80-\xff]/.test(word));
  const bytes = words.join(' ').slice(0, EVIDENCE_BYTES);
  const evidence = Buffer.from(bytes, 'latin1');
  const decoded = (encoding: string): string => iconv().decode(evidence, encoding).slice(0, -1);
  const fits = (encoding: string): boolean => iconv().encodingExists(encoding) && !decoded(encoding).includes('\ufffd');
  // Accents stand alone or in pairs among plain letters, where other scripts come in runs.
  const isLatin = share(bytes, /[\x80-\xff]{3,}|(?<![a-z])[\x80-\xff]{2}(?![a-z])/gi, /[\x80-\xff]/g) < 0.4;
  if (isLatin && fits(WESTERN)) return WESTERN;
  const script = SCRIPTS.find(([encoding, isLikely]) => fits(encoding) && isLikely(bytes, decoded(encoding)));
  if (script) return script[0];
  const { analyse } = createRequire(import.meta.url)('chardet') as typeof Chardet;
  const names = analyse(evidence).map(({ name }) => SUPERSETS.get(name) ?? name);
  return names.find((name) => !name.startsWith('UTF') && fits(name)) ?? WESTERN;
}

/** A byte-order mark counts for more than what was `given`. */
export function detectEncoding(head: Buffer, isWhole: boolean, given?: string): { encoding: string; isGuess?: true } {
  const start = head.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return { encoding: marked[1] };
  if (given === 'UTF-16') return { encoding: unmarkedUtf16(head) ?? 'UTF-16BE' };
  if (given === 'UTF-32') return { encoding: head[0] === 0 ? 'UTF-32BE' : 'UTF-32LE' };
  const encoding = given ?? unmarkedUtf16(head) ?? (isMostlyUtf8(head, isWhole) ? UTF8 : undefined);
  return encoding ? { encoding } : { encoding: guessCodePage(head), isGuess: true };
}
