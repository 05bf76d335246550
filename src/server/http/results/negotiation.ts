// Picks the format of a result by the Accept header, as RFC 9110 has it in section 12.5.1.
import { HttpError, JSON_TYPE } from '../errors.js';
import { csv } from './csv.js';
import type { EncoderFactory } from './format.js';
import { json, ndjson } from './json.js';

export interface ResultFormat {
  readonly contentType: string;
  readonly encoder: EncoderFactory;
}

/** In the order of the server's preference. Arrow's encoder is loaded on first use. */
const FORMATS: Readonly<
  Record<string, { contentType?: string; load: () => EncoderFactory | Promise<EncoderFactory> }>
> = {
  'application/json': { contentType: JSON_TYPE, load: () => json },
  'application/x-ndjson': { load: () => ndjson },
  'text/csv': { contentType: 'text/csv; charset=utf-8; header=present', load: () => csv },
  'application/vnd.apache.arrow.stream': { load: async () => (await import('./arrow.js')).arrow },
};

interface Range {
  readonly pattern: string;
  readonly quality: number;
}

function rangesOf(accept: string): Range[] {
  return accept
    .replace(/"(?:\\.|[^"\\])*"?/g, '""')
    .toLowerCase()
    .split(',')
    .map((item) => {
      const [pattern, ...parameters] = item.split(';').map((part) => part.trim());
      const weight = parameters.find((parameter) => parameter.startsWith('q='));
      return { pattern, quality: weight === undefined ? 1 : Number(weight.slice(2)) || 0 };
    });
}

/** The most specific range that matches a type gives its quality. Among equals, one that is named comes first. */
function rankOf(type: string, ranges: readonly Range[]): { type: string; quality: number; vagueness: number } {
  for (const [vagueness, pattern] of [type, type.replace(/\/.*/, '/*'), '*/*'].entries()) {
    const range = ranges.find((each) => each.pattern === pattern);
    if (range) return { type, quality: range.quality, vagueness };
  }
  return { type, quality: 0, vagueness: 0 };
}

export async function formatFor(accept: string | undefined): Promise<ResultFormat> {
  const types = Object.keys(FORMATS);
  const ranges = rangesOf(accept || '*/*');
  const [best] = types
    .map((type) => rankOf(type, ranges))
    .sort((a, b) => b.quality - a.quality || a.vagueness - b.vagueness);
  if (best.quality <= 0) {
    const hint = `The formats are ${types.join(', ')}.`;
    throw new HttpError(406, '0A000', `a result as "${accept}" is not supported`, hint);
  }
  const { contentType = best.type, load } = FORMATS[best.type];
  return { contentType, encoder: await load() };
}
