import { Readable } from 'node:stream';
import type { FastifyInstance } from 'fastify';
import { Pacer } from '../../flow.js';
import type { Database } from '../../session/database.js';
import { JSON_TYPE } from '../errors.js';
import { described, Inquiry } from './request.js';

/** Adds a GET route that answers with JSON. */
export type AddRoute = (path: string, summary: string, answer: (inquiry: Inquiry) => object) => void;

export const routeAdder =
  (app: FastifyInstance, database: Database): AddRoute =>
  (path, summary, answer) =>
    void app.get(path, described(summary), async (request, reply) => {
      const body = answer(new Inquiry(request, database));
      return reply.type(JSON_TYPE).header('cache-control', 'no-store').send(body);
    });

/** A JSON array that is made as it is sent, so that a long history does not hold the driver's thread. */
export function streamedArray<Item>(items: readonly Item[], expand: (item: Item) => Iterable<object>): Readable {
  async function* pieces(): AsyncGenerator<string> {
    const pacer = new Pacer();
    let count = 0;
    for (const item of items) {
      for (const element of expand(item)) {
        yield `${count++ ? ',' : '['}\n${JSON.stringify(element)}`;
        await pacer.giveWay();
      }
      await pacer.giveWay();
    }
    yield count ? '\n]\n' : '[]\n';
  }
  return Readable.from(pieces(), { objectMode: false });
}
