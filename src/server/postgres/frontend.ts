// The messages that a client sends once it has logged in.
import { SqlError, unsupported } from '../../catalog/errors.js';
import type { Format } from '../encoding/cells.js';
import { BodyReader } from './body-reader.js';
import type { Frame } from './inbox.js';

interface ParseMessage {
  readonly kind: 'parse';
  readonly name: string;
  readonly sql: string;
  /** 0 leaves a type to the server. */
  readonly parameterOids: readonly number[];
}

export interface BindMessage {
  readonly kind: 'bind';
  readonly portal: string;
  readonly statement: string;
  readonly parameterFormats: readonly Format[];
  readonly parameters: readonly (Buffer | null)[];
  readonly resultFormats: readonly Format[];
}

export interface Target {
  readonly of: 'statement' | 'portal';
  readonly name: string;
}

export type FrontendMessage =
  | { readonly kind: 'query'; readonly sql: string }
  | ParseMessage
  | BindMessage
  | { readonly kind: 'describe' | 'close'; readonly target: Target }
  | { readonly kind: 'execute'; readonly portal: string; readonly maxRows: number }
  | { readonly kind: 'sync' | 'flush' };

export const TERMINATE = 'X';
export const SYNC = 'S';
/** Query, FunctionCall and Sync: whatever happens, their answer ends in ReadyForQuery. */
export const ENDS_IN_READY = 'QFS';
/** What is left of a COPY that failed. The protocol has the server drop these. */
export const COPY_TYPES = 'dcf';

export function decodeMessage({ type, body }: Frame): FrontendMessage {
  const reader = new BodyReader(body);
  const message = readFields(type, reader);
  reader.end();
  return message;
}

function readFields(type: string, reader: BodyReader): FrontendMessage {
  switch (type) {
    case 'Q':
      return { kind: 'query', sql: reader.string() };
    case 'P':
      return {
        kind: 'parse',
        name: reader.string(),
        sql: reader.string(),
        parameterOids: reader.list(() => reader.int32() >>> 0),
      };
    case 'B':
      return {
        kind: 'bind',
        portal: reader.string(),
        statement: reader.string(),
        parameterFormats: readFormats(reader),
        parameters: reader.list(() => reader.sized()),
        resultFormats: readFormats(reader),
      };
    case 'D':
      return { kind: 'describe', target: readTarget(reader, 'DESCRIBE') };
    case 'C':
      return { kind: 'close', target: readTarget(reader, 'CLOSE') };
    case 'E':
      return { kind: 'execute', portal: reader.string(), maxRows: reader.int32() };
    case 'S':
      return { kind: 'sync' };
    case 'H':
      return { kind: 'flush' };
    default:
      throw unsupported('the FunctionCall message');
  }
}

function readFormats(reader: BodyReader): Format[] {
  return reader.list(() => {
    const code = reader.uint16();
    if (code > 1) throw new SqlError('22023', `unsupported format code: ${code}`);
    return code === 1 ? 'binary' : 'text';
  });
}

function readTarget(reader: BodyReader, message: string): Target {
  const code = reader.byte();
  const letter = String.fromCharCode(code);
  if (letter !== 'S' && letter !== 'P') throw new SqlError('08P01', `invalid ${message} message subtype ${code}`);
  return { of: letter === 'S' ? 'statement' : 'portal', name: reader.string() };
}

/** No formats means text for all, and one stands for all. Undefined if there are neither those nor `count`. */
export function spreadFormats(formats: readonly Format[], count: number): readonly Format[] | undefined {
  if (formats.length <= 1) return new Array<Format>(count).fill(formats[0] ?? 'text');
  return formats.length === count ? formats : undefined;
}
