import type { FastifyPluginCallback } from 'fastify';
import type { Database } from '../session/database.js';
import type { Caller } from './access/authenticate.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Who has authenticated. On an open route, this is empty and `caller` is absent. */
    user: string;
    caller: Caller;
  }

  interface FastifyContextConfig {
    /** It needs no authentication. The Host and Origin checks still apply. */
    isOpen?: boolean;
  }

  interface FastifySchema {
    /** With one, the route is in the OpenAPI document. */
    summary?: string;
  }
}

/** A group of routes. A SqlError that one throws becomes the answer. */
export type Routes<More = unknown> = FastifyPluginCallback<{ database: Database } & More>;
