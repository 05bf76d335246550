import assert from 'node:assert/strict';
import { parseText, textFormatter } from '../../dist/catalog/types/text.js';
import { seededRandom } from '../support/session.js';
import { columnsOf, environment, read, useFiles } from './support.js';

const RUNS = Number(process.env.BULTI_CSV_RUNS ?? 50);

describe('the CSV reader', () => {
  const save = useFiles();
  const random = seededRandom(5);
  const below = (limit) => Math.floor(random() * limit);
  const oneOf = (...items) => items[below(items.length)];
  const listOf = (length, make) => Array.from({ length }, (_, i) => make(i));

  it('gives back what a simple writer wrote, however the file is split', () => {
    let ranges = 0;
    for (let run = 0; run < RUNS; run++) {
      const [sep, escape, lineBreak] = [oneOf(',', ';', '\t', '::'), oneOf('"', '"', '\\'), oneOf('\n', '\r\n', '\r')];
      const width = 1 + below(4);
      // Values that look like rows are what could mislead a split.
      const part = () =>
        oneOf(
          'a',
          'é',
          ' ',
          '"',
          '\\',
          sep,
          '\n',
          '\r\n',
          `\n${listOf(width, () => 'x').join(sep)}\n`,
          'y'.repeat(below(70)),
        );
      const rows = listOf(below(30), () => listOf(width, () => (below(6) ? listOf(below(5), part).join('') : null)));
      const cell = (text) =>
        text === null
          ? ''
          : /^[a-zé][a-zé \\"]*$/.test(text) && below(4)
            ? text
            : `"${text.replace(escape === '"' ? /"/g : /["\\]/g, `${escape}$&`)}"`;
      const names = listOf(width, (i) => `c${i}`);
      const content = [names, ...rows].map((row) => row.map(cell).join(sep) + lineBreak).join('');
      const options = { sep, escape, header: true, skip: 0, inferSchema: false, skipBlankRows: false };
      const result = read(save(content), { ...options, splitSize: oneOf(3, 17, 64, 200) });
      assert.deepEqual(result.rows, rows, JSON.stringify(content));
      ranges += result.ranges;
    }
    assert.ok(ranges > 10 * RUNS);
  });

  it('reads rows that straddle its windows and batches', () => {
    const rows = listOf(30_000, (i) => [String(i), oneOf('a', 'b\r\nc', '"é"', 'x'.repeat(1 + below(60)))]);
    const path = save(`n,t\r\n${rows.map(([n, text]) => `${n},"${text.replaceAll('"', '""')}"\r\n`).join('')}`);
    for (const splitSize of ['300KB', '1GB']) assert.deepEqual(read(path, { splitSize }).rows, rows);
  });

  it('refuses a split inside a value too long to see out of, and names the option', () => {
    const long = `${'3,'.padEnd(99, 'x')}\n`.repeat(30_000);
    const path = save(`a,b\n${`1,${'y'.repeat(999)}\n`.repeat(100)}2,"${long}"\n`);
    assert.throws(
      () => read(path, { splitSize: '500KB' }),
      ({ details }) => /multiLine/.test(details.hint),
    );
    assert.deepEqual(read(path, { splitSize: '500KB', multiLine: true }).rows.at(-1), ['2', long]);
  });

  it('converts as a cast does', () => {
    const digits = (most) => listOf(1 + below(most), () => below(10)).join('');
    const two = (limit) => String(below(limit)).padStart(2, '0');
    const whole = (most) => oneOf('', '', '-', '+') + digits(most);
    const decimal = (most) => `${whole(most)}${oneOf('', '.', `.${digits(3)}`, `.${digits(20)}`)}`;
    const float = () =>
      oneOf(
        decimal(20),
        `${decimal(3)}e${whole(2)}`,
        String(random() * 10 ** below(22)),
        String(2n ** 53n + BigInt(below(99))),
      );
    const date = () =>
      `${oneOf('0001', '1900', '2000', '2023', '2024', '9999')}-${two(14)}-${oneOf(two(33), '29', '1')}`;
    const time = () => `${two(24)}:${two(61)}${oneOf('', `:${two(60)}`, `:${two(60)}.${digits(7)}`)}`;
    const timestamp = () =>
      date() + oneOf('', ` ${time()}`, `T${time()}${oneOf('Z', '+09', '-03:30', '+0545', '+16')}`);
    const spellings = {
      smallint: () => oneOf(whole(5), '32767', '32768', '-32768'),
      int: () => whole(11),
      bigint: () => whole(20),
      'numeric(6,2)': () => decimal(5),
      'numeric(18,18)': () => oneOf(decimal(1), `0.${digits(18)}`),
      'numeric(19,0)': () => decimal(20),
      numeric: () => decimal(23),
      real: float,
      float8: float,
      date,
      time,
      timestamp,
      timestamptz: timestamp,
      boolean: () => oneOf('true', 'FALSE', 't', 'f', '1', '0', 'yes', 'falsy', '2'),
      'char(3)': () => oneOf('a', 'ab ', 'ééé', 'abcd', 'abc  '),
    };
    for (const [name, spell] of Object.entries(spellings)) {
      const texts = listOf(5 * RUNS, spell);
      const [{ type }] = columnsOf({ v: name });
      const cast = (text) => {
        try {
          return textFormatter(type, environment)(parseText(text, type, environment));
        } catch {
          return null;
        }
      };
      const { rows } = read(save(texts.join('\n')), { schema: { v: name }, header: false, mode: 'PERMISSIVE' });
      assert.deepEqual(
        texts.map((text, i) => [text, rows[i][0]]),
        texts.map((text) => [text, cast(text)]),
      );
    }
  });
});
