import type { ServerResponse } from 'node:http';
import type { FastifyReply } from 'fastify';
import { SqlError } from '../../../catalog/errors.js';
import type { Environment } from '../../../catalog/functions/definition.js';
import type { ResultChunk } from '../../../exec/driver/result-chunk.js';
import { ByteWriter } from '../../encoding/byte-writer.js';
import { logIfInternal } from '../../faults.js';
import { drained, Pacer, WRITE_BYTES } from '../../flow.js';
import type { ResultColumn } from '../../session/session.js';
import type { Outcome, ResultEncoder } from './format.js';
import type { ResultFormat } from './negotiation.js';

/** Where the rows of a result go. */
export interface RowSink {
  begin(columns: readonly ResultColumn[], environment: Environment): void;
  /** Settles when it can take more. */
  add(chunk: ResultChunk): Promise<void>;
}

/** Aborts when the client goes before it has its answer. */
export function untilClientLeaves({ raw }: FastifyReply): AbortController {
  const controller = new AbortController();
  const leave = () => raw.writableEnded || controller.abort(new SqlError('57014', 'the client has gone'));
  if (raw.destroyed) leave();
  else raw.on('close', leave);
  return controller;
}

/** The status waits for the first full write, so most errors get their own. */
class ResultResponse implements RowSink {
  private readonly out = new ByteWriter();
  private readonly pacer = new Pacer();
  private encoder?: ResultEncoder;
  private raw?: ServerResponse;
  private wake = (): void => undefined;

  constructor(
    private readonly reply: FastifyReply,
    private readonly format: ResultFormat,
    private readonly signal: AbortSignal,
  ) {
    // A client that does not read must not keep a cancelled query in its session.
    signal.addEventListener('abort', () => this.wake());
  }

  begin(columns: readonly ResultColumn[], environment: Environment): void {
    this.encoder = this.format.encoder(columns, environment);
    this.encoder.head(this.out);
  }

  async add(chunk: ResultChunk): Promise<void> {
    // Before any of it is encoded, so that a failure does not come between a header and the bytes that it announces.
    this.signal.throwIfAborted();
    for (const bytes of (this.encoder as ResultEncoder).rows(this.out, chunk)) {
      if (bytes) await this.flush(bytes);
      else if (this.out.length >= WRITE_BYTES) await this.flush();
      await this.pacer.giveWay();
    }
  }

  end(outcome: Outcome): void {
    this.encoder?.tail(this.out, outcome);
    this.start().end(this.out.take());
  }

  /** Once rows have gone out, the error comes last, and the chunked transfer is left unfinished. */
  fail(error: SqlError): void {
    const { raw, out } = this;
    if (!raw) throw error;
    logIfInternal(error);
    this.encoder?.failure(out, error);
    raw.write(out.take(), () => raw.socket?.destroySoon());
  }

  private start(): ServerResponse {
    return (this.raw ??= this.reply
      .hijack()
      .raw.setHeader('content-type', this.format.contentType)
      .setHeader('vary', 'Accept'));
  }

  private async flush(after?: Uint8Array): Promise<void> {
    this.signal.throwIfAborted();
    const raw = this.start();
    const hasRoom = raw.write(this.out.take());
    if (after ? raw.write(after) : hasRoom) return;
    await new Promise<void>((resolve) => void drained(raw).then((this.wake = resolve)));
    this.signal.throwIfAborted();
  }
}

/** Streams what `produce` gives its sink. An error from before the first write is thrown. */
export async function sendResult(
  reply: FastifyReply,
  format: ResultFormat,
  signal: AbortSignal,
  produce: (sink: RowSink) => Promise<Outcome>,
): Promise<void> {
  const response = new ResultResponse(reply, format, signal);
  try {
    response.end(await produce(response));
  } catch (error) {
    response.fail(SqlError.from(error));
  }
}
