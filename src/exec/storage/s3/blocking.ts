import { bridgeTo } from '../bridge.js';
import { threadContext } from '../thread-context.js';
import type * as client from './client.js';
import { type S3Config, s3Config } from './config.js';

/** The client, for synchronous code. */
export const s3 = bridgeTo<typeof client>(new URL('./client.js', import.meta.url));

export const currentConfig = (): S3Config => s3Config(threadContext().settings);
