import { SqlError } from '../../../catalog/errors.js';
import type { Body } from '../../../catalog/functions/definition.js';
import type { FastPath, Intrinsic } from './intrinsic.js';
import type { Code } from '../wasm/code.js';

/**
 * An intrinsic for calls in which all arguments but the first are constant, and the second is a text.
 * Bad constants are left to the body, row by row.
 */
export const withPattern =
  (prepare: (first: Code, pattern: string, ...rest: Parameters<Body>) => FastPath | undefined): Intrinsic =>
  ([first, ...others]) => {
    const [pattern, ...rest] = others.map(({ known }) => known);
    if (typeof pattern !== 'string' || rest.includes(undefined)) return undefined;
    try {
      return prepare(first.parts[0], pattern, ...rest);
    } catch (error) {
      if (error instanceof SqlError) return undefined;
      throw error;
    }
  };
