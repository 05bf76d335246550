import type { Value } from '../../../catalog/types/value.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import { type InputFile, openFile } from '../../storage/index.js';
import { Cursor } from '../binary/cursor.js';
import { inFile } from '../binary/typed-files.js';
import { named } from '../columns/matching.js';
import { columnWidening, widened } from '../columns/widening.js';
import { ensure } from '../errors.js';
import type { FileReader, Piece, ReadRequest } from '../format.js';
import { valuePieces } from '../value-pieces.js';
import { type BlockRange, blocksOf, readHeader } from './container.js';
import { compileSchema } from './schema.js';

export const TITLE = 'Avro';

/** A piece ends early once it holds this many bytes and nested values. */
const MAX_PIECE_WEIGHT = 2 ** 22;

function* piecesOf(scope: Scope, request: ReadRequest, input: InputFile, range: BlockRange): Generator<Piece> {
  const { file, columns } = request;
  const header = readHeader(input, file.size);
  const { fields, budget } = compileSchema(header.schema);
  const sources = columns.map((column) => named(fields, column.name));
  const values = columns.map((): Value[] => []);
  const steps = fields.map((field): ((cursor: Cursor) => unknown) => {
    const targets = columns.flatMap((column, i) =>
      sources[i] === field ? { list: values[i], widen: columnWidening(field, column) } : [],
    );
    if (targets.length === 0) return field.skip ?? field.read;
    return (cursor) => {
      const value = field.read(cursor);
      for (const { list, widen } of targets) list.push(widened(value, widen));
    };
  });
  const makePiece = valuePieces(scope, request);
  let [rows, weight] = [0, 0];
  const takePiece = (): Piece => {
    const lists = values.map((list, i) => (sources[i] ? list.splice(0) : Array<Value>(rows).fill(null)));
    const piece = makePiece(lists, rows);
    rows = weight = 0;
    request.checkCancelled();
    return piece;
  };

  for (const { records, data } of blocksOf(scope.arena, input, file.size, header, range)) {
    request.checkCancelled();
    const cursor = new Cursor(data);
    for (let record = 0; record < records; record++) {
      const { unread } = cursor;
      budget.spent = 0;
      for (const step of steps) step(cursor);
      weight += budget.spent + unread - cursor.unread;
      if (++rows === BATCH_ROWS || weight >= MAX_PIECE_WEIGHT) yield takePiece();
    }
    ensure(cursor.isAtEnd, 'a block goes on after its last record');
  }
  if (rows > 0) yield takePiece();
}

export function open(parent: Scope, request: ReadRequest): FileReader {
  const input = openFile(request.file);
  const scope = parent.child();
  return {
    *pieces(_, range) {
      scope.arena.release();
      try {
        yield* piecesOf(scope, request, input, range as BlockRange);
      } catch (thrown) {
        throw inFile(thrown, TITLE, request.file.path);
      }
    },
    close() {
      input.close();
      scope.arena.release();
    },
  };
}
