// The catalog's types, other than the vectors, to and from the binary format.
import { SqlError } from '../../errors.js';
import type { Environment } from '../../functions/definition.js';
import { decodeUtf8 } from '../characters.js';
import { inetBytes, inetFromBytes } from './inet.js';
import { byteOfChar, charOfByte, formatLsn, halvesOfLsn, parseSystemText } from './text.js';
import type { Alias, SqlType } from '../type.js';
import type { Present } from '../value.js';

const noBinaryForm = (direction: string): SqlError =>
  new SqlError('42883', `no binary ${direction} function available for type aclitem`);

function unsignedWords(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value, 4 * i));
  return bytes;
}

function readValue(bytes: Buffer, type: SqlType, environment: Environment): Present | undefined {
  if (type.kind === 'int8') return bytes.length === 4 ? BigInt(bytes.readUInt32BE()) : undefined;
  switch (type.alias) {
    case '"char"':
      return bytes.length === 1 ? charOfByte(bytes[0]) : undefined;
    case 'pg_lsn':
      return bytes.length === 8 ? formatLsn(bytes.readUInt32BE(), bytes.readUInt32BE(4)) : undefined;
    case 'inet':
      return inetFromBytes(bytes);
    case 'aclitem':
      throw noBinaryForm('input');
    default:
      return parseSystemText(decodeUtf8(bytes), type.alias as Alias, environment);
  }
}

export function parseSystemBinary(bytes: Buffer, type: SqlType, environment: Environment): Present {
  const value = readValue(bytes, type, environment);
  if (value === undefined) throw new SqlError('22P03', `incorrect binary data format for type ${type.alias}`);
  return value;
}

export function systemBinaryFormatter({ kind, alias }: SqlType): (value: Present) => Buffer {
  if (kind === 'int8') return (value) => unsignedWords(Number(value));
  switch (alias) {
    case '"char"':
      return (value) => Buffer.of(byteOfChar(value as string));
    case 'pg_lsn':
      return (value) => unsignedWords(...halvesOfLsn(value as string));
    case 'inet':
      return (value) => inetBytes(value as string);
    case 'aclitem':
      return () => {
        throw noBinaryForm('output');
      };
    default:
      return (value) => Buffer.from(value as string);
  }
}
