// How messages lie on a socket: one after another, or each in a frame.
import type { Socket } from 'node:net';
import type { SqlError } from '../../../catalog/errors.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import type { SocketReader } from '../../net/socket-reader.js';
import { I32, sentStruct, TEXT, type Writer } from './codecs.js';
import {
  malformed,
  type Message,
  MESSAGE_TYPES,
  MessageReader,
  type Take,
  tooLong,
  VERSION_1,
  WIRE_TYPES,
} from './message.js';

type Header = Pick<Message, 'method' | 'sequence'>;

/** Of TApplicationException. */
export const EXCEPTION_TYPES = { unknownMethod: 1, protocolError: 7 } as const;

const EXCEPTION = sentStruct({ message: [1, TEXT], type: [2, I32] });
const LENGTH_BYTES = 4;
/** A reply is a struct with the result in this field. */
const SUCCESS_FIELD = 0;

export class Transport {
  /** Of the message that is being read. */
  private header: Header = { method: '', sequence: 0 };

  constructor(
    private readonly socket: Socket,
    private readonly reader: SocketReader,
    private readonly isFramed: boolean,
    private readonly maxBytes: () => number,
  ) {}

  /** After an error, the place of the next message is unknown. */
  async next(): Promise<Message> {
    this.header = { method: '', sequence: 0 };
    if (!this.isFramed) return this.read((count) => this.reader.take(count));
    let left = (await this.reader.take(LENGTH_BYTES)).readUInt32BE();
    // A frame that is too long is read as far as the limit, since its refusal needs the name and number of its call.
    const message = await this.read((count) => {
      if ((left -= count) < 0) throw malformed('a message is longer than its frame');
      return this.reader.take(count);
    });
    if (left > this.maxBytes()) throw tooLong(this.maxBytes());
    if (left > 0) throw malformed('a frame is longer than its message');
    return message;
  }

  reply<Value>(header: Header, result: Writer<Value>, value: Value): void {
    this.send(header, MESSAGE_TYPES.reply, (out) => {
      result.write(out.byte(result.type).int16(SUCCESS_FIELD), value);
      out.byte(WIRE_TYPES.stop);
    });
  }

  raise(type: number, { code, message }: SqlError, header = this.header): void {
    this.send(header, MESSAGE_TYPES.exception, (out) =>
      EXCEPTION.write(out, { type, message: `${message} (SQLSTATE ${code})` }),
    );
  }

  private read(take: Take): Promise<Message> {
    const message = new MessageReader(take, this.maxBytes);
    this.header = message.header;
    return message.read();
  }

  private send({ method, sequence }: Header, type: number, writeBody: (out: ByteWriter) => void): void {
    const out = new ByteWriter();
    if (this.isFramed) out.int32(0);
    TEXT.write(out.int16(VERSION_1).int16(type), method);
    writeBody(out.int32(sequence));
    if (this.isFramed) out.setInt32(0, out.length - LENGTH_BYTES);
    if (this.socket.writable) this.socket.write(out.take());
  }
}
