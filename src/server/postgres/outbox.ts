import type { Socket } from 'node:net';
import { type ErrorData, SqlError } from '../../catalog/errors.js';
import { typeModifier, typeOid, typeSize } from '../../catalog/types/names.js';
import { ByteWriter } from '../encoding/byte-writer.js';
import type { Format } from '../encoding/cells.js';
import { drained, Pacer, WRITE_BYTES } from '../flow.js';
import { connectionLost } from '../net/socket-reader.js';
import type { ResultColumn, TransactionStatus } from '../session/session.js';
import type { CopyStream } from '../session/statements/action.js';
import type { CancelKey } from './startup.js';

const BODILESS = {
  parseComplete: '1',
  bindComplete: '2',
  closeComplete: '3',
  noData: 'n',
  portalSuspended: 's',
  emptyQuery: 'I',
  copyDone: 'c',
};
const AUTHENTICATION = { ok: 0, sasl: 10, saslContinue: 11, saslFinal: 12 };
const STATUS: Record<TransactionStatus, string> = { idle: 'I', open: 'T', failed: 'E' };
const MAX_COLUMNS = 0x7fff;

type Severity = 'FATAL' | 'ERROR' | 'WARNING' | 'NOTICE';

/** The server's messages. They gather until `flush`, so that a small query is answered in one write. */
export class Outbox {
  readonly writer = new ByteWriter();
  private readonly pacer = new Pacer();

  constructor(public socket: Socket) {}

  flush(): void {
    const bytes = this.writer.take();
    if (bytes.length > 0 && this.socket.writable) this.socket.write(bytes);
  }

  /** Waits for a slow client, and gives other connections their turn. */
  async keepPace(): Promise<void> {
    if (this.writer.length >= WRITE_BYTES) this.flush();
    if (this.socket.writableNeedDrain) await drained(this.socket);
    await this.pacer.giveWay();
    if (!this.socket.writable) throw connectionLost();
  }

  say(name: keyof typeof BODILESS): void {
    this.message(BODILESS[name], () => {});
  }

  answerEncryption(isAccepted: boolean): void {
    this.writer.text(isAccepted ? 'S' : 'N');
  }

  negotiateProtocol(newestVersion: number, unknownOptions: readonly string[]): void {
    this.message('v', (out) => {
      out.int32(newestVersion).int32(unknownOptions.length);
      for (const option of unknownOptions) out.string(option);
    });
  }

  authentication(step: keyof typeof AUTHENTICATION, data = ''): void {
    this.message('R', (out) => out.int32(AUTHENTICATION[step]).text(data));
  }

  parameterStatus(name: string, value: string): void {
    this.message('S', (out) => out.string(name).string(value));
  }

  cancelKey({ processId, secret }: CancelKey): void {
    this.message('K', (out) => out.int32(processId).int32(secret));
  }

  readyForQuery(status: TransactionStatus): void {
    this.message('Z', (out) => out.text(STATUS[status]));
  }

  parameterDescription(oids: readonly number[]): void {
    this.message('t', (out) => {
      out.int16(oids.length);
      for (const oid of oids) out.int32(oid);
    });
  }

  /** NoData, for a statement with no rows. */
  rowDescription(columns: readonly ResultColumn[] | undefined, formats: readonly Format[] = []): void {
    if (!columns) return this.say('noData');
    if (columns.length > MAX_COLUMNS) throw new SqlError('54011', `a result can have at most ${MAX_COLUMNS} columns`);
    this.message('T', (out) => {
      out.int16(columns.length);
      columns.forEach(({ name, type, origin }, index) => {
        out
          .string(name)
          .int32(origin?.relation ?? 0)
          .int16(origin?.column ?? 0);
        out.int32(typeOid(type)).int16(typeSize(type)).int32(typeModifier(type));
        out.int16(formats[index] === 'binary' ? 1 : 0);
      });
    });
  }

  copyResponse({ direction, columns, options }: CopyStream): void {
    const format = options.format === 'binary' ? 1 : 0;
    this.message(direction === 'in' ? 'G' : 'H', (out) => {
      out.byte(format).int16(columns.length);
      columns.forEach(() => out.int16(format));
    });
  }

  commandComplete(tag: string): void {
    this.message('C', (out) => out.string(tag));
  }

  report(severity: Severity, { code, message, detail, hint, position, context }: ErrorData): void {
    const fields = { S: severity, V: severity, C: code, M: message, D: detail, H: hint, P: position, W: context };
    this.message(severity === 'ERROR' || severity === 'FATAL' ? 'E' : 'N', (out) => {
      for (const [field, value] of Object.entries(fields)) if (value !== undefined) out.string(`${field}${value}`);
      out.byte(0);
    });
  }

  private message(type: string, writeBody: (out: ByteWriter) => void): void {
    const { writer } = this;
    const lengthAt = writer.byte(type.charCodeAt(0)).length;
    writeBody(writer.int32(0));
    writer.setInt32(lengthAt, writer.length - lengthAt);
  }
}
