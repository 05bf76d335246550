// Builds one-column files page by page, for what DuckDB's writer and ours never produce.
import { writeFileSync } from 'node:fs';
import { Encoding, PageType, Physical } from '../../dist/exec/formats/parquet/format.js';
import { binary, i32, i64, list, struct } from '../../dist/exec/formats/parquet/write/thrift.js';

export const int32s = (...values) => Buffer.from(Int32Array.from(values).buffer);
export const int64s = (...values) => Buffer.from(BigInt64Array.from(values).buffer);
export const byteArrays = (...values) => Buffer.concat(values.flatMap((bytes) => [int32s(bytes.length), bytes]));

/** Runs of up to 504 bit-packed values, whose headers then fit a byte. */
export function bitPacked(values, width) {
  const runs = [];
  for (let first = 0; first < values.length; first += 504) {
    const run = values.slice(first, first + 504);
    const groups = Math.ceil(run.length / 8);
    const bytes = Buffer.alloc(groups * width);
    run.forEach((value, index) => {
      for (let bit = 0, at = index * width; bit < width; bit++, at++)
        bytes[at >> 3] |= ((value >>> bit) & 1) << (at & 7);
    });
    runs.push(Buffer.of(groups * 2 + 1), bytes);
  }
  return Buffer.concat(runs);
}

const page = (fields, body, size = body.length) =>
  Buffer.concat([struct({ ...fields, 2: i32(size), 3: i32(body.length) }).bytes, body]);

/** `size` is that of the body once decompressed. */
export function dataPage(rows, body, { encoding = Encoding.plain, size } = {}) {
  const detail = struct({ 1: i32(rows), 2: i32(encoding), 3: i32(Encoding.rle), 4: i32(Encoding.rle) });
  return page({ 1: i32(PageType.data), 5: detail }, body, size);
}

export const dictionaryPage = (entries, body) =>
  page({ 1: i32(PageType.dictionary), 7: struct({ 1: i32(entries), 2: i32(Encoding.plain) }) }, body);

/**
 * The column is named `a`, and is required unless `element` says otherwise. `groups` are the elements above it, and
 * `pageIndex` has the `firstRow`, `min` and `max` of each page.
 */
export function writePages(
  path,
  { physical, element, groups = [], rows, values = rows, pages, codec = 0, statistics, pageIndex = [] },
) {
  const data = Buffer.concat(pages);
  const locations = pageIndex.map(({ firstRow }) => struct({ 1: i64(0), 2: i32(0), 3: i64(firstRow) }));
  const [offsets, bounds] = [
    struct({ 1: list(locations) }),
    struct({ 2: list(pageIndex.map(({ min }) => binary(min))), 3: list(pageIndex.map(({ max }) => binary(max))) }),
  ].map(({ bytes }) => (pageIndex.length > 0 ? bytes : Buffer.of()));
  const indexPlace = {
    4: i64(4 + data.length),
    5: i32(offsets.length),
    6: i64(4 + data.length + offsets.length),
    7: i32(bounds.length),
  };
  const chunk = struct({
    1: i32(physical),
    2: list([i32(Encoding.plain)]),
    3: list([binary('a')]),
    4: i32(codec),
    5: i64(values),
    6: i64(data.length + 1000),
    7: i64(data.length),
    9: i64(4),
    12: statistics && struct(statistics),
  });
  const footer = struct({
    1: i32(1),
    2: list([
      struct({ 4: binary('root'), 5: i32(1) }),
      ...groups.map((group) => struct(group)),
      struct({ 1: i32(physical), 3: i32(0), 4: binary('a'), ...element }),
    ]),
    3: i64(rows),
    4: list([struct({ 1: list([struct({ 2: i64(0), 3: chunk, ...indexPlace })]), 2: i64(data.length), 3: i64(rows) })]),
  }).bytes;
  writeFileSync(
    path,
    Buffer.concat([Buffer.from('PAR1'), data, offsets, bounds, footer, int32s(footer.length), Buffer.from('PAR1')]),
  );
  return path;
}

/** Pages with codes of each width from 1 to 32, and then plain ones. Returns the values. */
export function mixedPagesFile(path, random) {
  const entries = Array.from({ length: 600 }, () => random(1e9));
  const pages = [dictionaryPage(entries.length, int32s(...entries))];
  const all = [];
  for (let width = 1; width <= 40; width++) {
    const isPlain = width > 32;
    const pickCode = () => (width % 3 === 0 && random(4) === 0 ? null : random(Math.min(2 ** width, entries.length)));
    const codes = Array.from({ length: 1 + random(900) }, pickCode);
    const present = codes.filter((code) => code !== null);
    const levels = bitPacked(
      codes.map((code) => Number(code !== null)),
      1,
    );
    const encoding = isPlain ? Encoding.plain : Encoding.rleDictionary;
    const body = isPlain
      ? int32s(...present.map((code) => entries[code]))
      : Buffer.concat([Buffer.of(width), bitPacked(present, width)]);
    const counts = [codes.length, codes.length - present.length, codes.length, encoding, levels.length, 0];
    const detail = struct(Object.fromEntries(counts.map((count, index) => [index + 1, i32(count)])));
    pages.push(
      width % 2
        ? dataPage(codes.length, Buffer.concat([byteArrays(levels), body]), { encoding })
        : page({ 1: i32(PageType.dataV2), 8: detail }, Buffer.concat([levels, body])),
    );
    all.push(...codes.map((code) => (code === null ? null : entries[code])));
  }
  writePages(path, { physical: Physical.int32, element: { 3: i32(1) }, rows: all.length, pages });
  return all;
}
