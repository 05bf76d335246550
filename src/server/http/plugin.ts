import type { FastifyPluginCallback } from 'fastify';
import type { Database } from '../session/database.js';

declare module 'fastify' {
  interface FastifyRequest {
    /** Who has authenticated. Empty on an open route. */
    user: string;
  }

  interface FastifyContextConfig {
    /** It needs no authentication. The Host and Origin checks still apply. */
    isOpen?: boolean;
  }
}

/** A group of routes. A SqlError that one throws becomes the answer. */
export type Routes = FastifyPluginCallback<{ database: Database }>;
