import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { FastifyReply, FastifyRequest } from 'fastify';

interface Content {
  readonly plain: Buffer;
  readonly zipped: Buffer;
  readonly tag: string;
}

/** A file of the bundle, read when it is first asked for. */
export class Asset {
  private content?: Content;

  constructor(
    readonly name: string,
    private readonly type: string,
  ) {}

  async send({ headers }: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
    const { plain, zipped, tag } = (this.content ??= await this.read());
    reply.headers({ etag: tag, 'cache-control': 'no-cache', vary: 'accept-encoding' });
    if (headers['if-none-match'] === tag) return reply.code(304).send();
    reply.type(`${this.type}; charset=utf-8`);
    const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(headers['accept-encoding'] ?? '');
    return takesGzip ? reply.header('content-encoding', 'gzip').send(zipped) : reply.send(plain);
  }

  private async read(): Promise<Content> {
    const plain = await readFile(new URL(`assets/${this.name}`, import.meta.url));
    const tag = `W/"${createHash('sha256').update(plain).digest('base64url')}"`;
    return { plain, zipped: await promisify(gzip)(plain), tag };
  }
}
