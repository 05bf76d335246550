import type { Socket } from 'node:net';
import { SqlError, unsupported } from '../../catalog/errors.js';
import { logIfInternal } from '../faults.js';
import { drained, Pacer } from '../flow.js';
import type { Caller } from './caller.js';
import { LIMITS } from './limits.js';
import { METHODS } from './methods.js';
import type { Message } from './wire/message.js';
import { EXCEPTION_TYPES, type Transport } from './wire/transport.js';

/** The calls of one connection. They are run and answered in order, but a cancel does not wait behind what it is to stop. */
export class Conversation {
  private readonly pacer = new Pacer();
  /** Of the calls that have been read, latest last. */
  private readonly answers: Promise<void>[] = [];

  constructor(
    private readonly socket: Socket,
    private readonly transport: Transport,
    private readonly caller: Caller,
  ) {}

  /** Resolves after a refused login, and rejects for bytes that are no call. */
  async run(): Promise<void> {
    const { answers, caller } = this;
    while (!caller.isRefused) {
      const message = await this.transport.next();
      const answer = this.answer(message, answers.at(-1)).catch((error: unknown) => {
        logIfInternal(SqlError.from(error));
        this.socket.destroy();
      });
      answers.push(answer);
      // What may be read next depends on how a login goes.
      if (message.method === 'OpenSession') await answer;
      if (answers.length > LIMITS.pipelinedCalls) await answers.shift();
      await this.pacer.giveWay();
    }
  }

  private async answer(message: Message, earlier?: Promise<void>): Promise<void> {
    if (message.method !== 'CancelOperation') await earlier;
    const send = await this.perform(message);
    await earlier;
    send();
    await drained(this.socket);
  }

  private async perform(message: Message): Promise<() => void> {
    const { transport } = this;
    const method = METHODS.get(message.method);
    if (!method)
      return () => transport.raise(EXCEPTION_TYPES.unknownMethod, unsupported(`the method ${message.method}`), message);
    try {
      const response = await method.call(message.body, this.caller);
      return () => transport.reply(message, method.response, response);
    } catch (thrown) {
      const error = SqlError.from(thrown);
      logIfInternal(error);
      return () => transport.raise(EXCEPTION_TYPES.protocolError, error, message);
    }
  }
}
