import { NAME } from '../../types/system/types.js';
import { INT4 } from '../../types/type.js';
import { define, family, plain, TOTAL, TOTAL_OR_NULL } from '../define.js';

/** In the order of PostgreSQL's numbers, with the most bytes of a character where that is not 1. */
const ENCODINGS =
  `SQL_ASCII EUC_JP:3 EUC_CN:3 EUC_KR:3 EUC_TW:4 EUC_JIS_2004:3 UTF8:4 MULE_INTERNAL:4 LATIN1 LATIN2 LATIN3
  LATIN4 LATIN5 LATIN6 LATIN7 LATIN8 LATIN9 LATIN10 WIN1256 WIN1258 WIN866 WIN874 KOI8R WIN1251 WIN1252 ISO_8859_5
  ISO_8859_6 ISO_8859_7 ISO_8859_8 WIN1250 WIN1253 WIN1254 WIN1255 WIN1257 KOI8U SJIS:2 BIG5:2 GBK:2 UHC:2 GB18030:4
  JOHAB:3 SHIFT_JIS_2004:2`
    .split(/\s+/)
    .map((entry) => entry.split(':'));

const SYNONYMS = new Map(Object.entries({ UNICODE: 'UTF8', ISO88591: 'LATIN1', ISO88592: 'LATIN2', SHIFTJIS: 'SJIS' }));

const simplified = (name: string): string => name.toUpperCase().replace(/[^A-Z\d]/g, '');

function encodingNumber(written: string): number {
  const wanted = SYNONYMS.get(simplified(written)) ?? simplified(written).replace(/^WINDOWS/, 'WIN');
  return ENCODINGS.findIndex(([name]) => simplified(name) === wanted);
}

// prettier-ignore
export const ENCODING_NAMES = family(
  'Encodings',
  define('pg_encoding_to_char', "An encoding's name, or empty text.", { 'pg_encoding_to_char(6)': 'UTF8' },
    plain(['int4'], NAME, (number: number) => ENCODINGS[number]?.[0] ?? '', TOTAL)),
  define('pg_char_to_encoding', "An encoding's number, or -1.", { "pg_char_to_encoding('utf-8')": '6' }, plain(['name'], INT4, encodingNumber, TOTAL)),
  define('pg_encoding_max_length', 'The most bytes that a character takes.', { 'pg_encoding_max_length(6)': '4' },
    plain(['int4'], INT4, (number: number) => (number in ENCODINGS ? Number(ENCODINGS[number][1] ?? 1) : null), TOTAL_OR_NULL)),
  define('getdatabaseencoding pg_client_encoding', 'The one encoding of the server and its clients.', { 'pg_client_encoding()': 'UTF8' },
    plain([], NAME, () => 'UTF8', TOTAL)),
);
