import { fillOf } from '../../../../catalog/tables/file-columns.js';
import { widthOf } from '../../../../catalog/types/storage.js';
import type { Arena } from '../../../memory/arena.js';
import type { Vector } from '../../../memory/batch.js';
import type { Scope } from '../../../memory/workspace.js';
import { kernelsFor } from '../../binary/kernels.js';
import { unexpectedNull } from '../../errors.js';
import type { FileReader, Piece, ReadRequest, WantedColumn } from '../../format.js';
import type { ColumnReader } from '../../reader.js';
import { constantReader } from '../../value-pieces.js';
import { Header } from '../format.js';
import { ColumnDecoder, type Rows } from './column-decoder.js';
import type { BatchDetail, FileDetail } from './describe.js';
import { Dictionaries } from './dictionaries.js';
import { fileFault, namingFile } from './errors.js';
import { IpcFile } from './ipc-file.js';
import { matchField } from './matching.js';
import { allBuffersOf, arraysOf } from './record-batch.js';

/** Nothing is read of the array until a window of it is. */
function arrayReader(arena: Arena, path: string, wanted: WantedColumn, open: () => Rows): ColumnReader {
  const [windowArena, selectedArena] = [arena.child(), arena.child()];
  const { gather, countOnes } = kernelsFor(arena.memory);
  let rows: Rows | undefined;
  let window: Vector | undefined;
  let [first, end] = [0, 0];

  function decodeWindow(): Vector {
    const { data, validity } = (rows ??= open())(windowArena, first, end);
    if (wanted.nullable) return { data, validity };
    if (validity && countOnes(validity, end - first) < end - first) throw unexpectedNull();
    return { data, validity: 0 };
  }

  return {
    advance(count) {
      [first, end, window] = [end, end + count, undefined];
      windowArena.release();
    },
    read(selection, count) {
      const { data, validity } = (window ??= namingFile(path, wanted.name, decodeWindow));
      if (count === end - first) return window;
      selectedArena.release();
      const select = (values: number, width: number): number => {
        const out = selectedArena.allocate(count * width);
        gather(values, width, selection, count, out);
        return out;
      };
      return { data: select(data, widthOf(wanted.type)), validity: validity && select(validity, 1) };
    },
    dictionaryWindow: () => undefined,
  };
}

export function openReader({ arena }: Scope, request: ReadRequest): FileReader {
  const { path, detail: fileDetail } = request.file;
  const file = namingFile(path, undefined, () => new IpcFile(request.file));
  const own = arena.child();
  own.onRelease(() => file.close());
  const batchArena = own.child();
  const loading = { arena: batchArena, source: file.source, checkCancelled: () => request.checkCancelled() };
  const columns = request.columns.map((wanted) => ({
    wanted,
    place: namingFile(path, wanted.name, () => matchField(file.fields, wanted)),
    dictionaries: new Dictionaries(own, file, (fileDetail as FileDetail).dictionaries),
  }));

  function openBatch(detail: BatchDetail): Piece {
    batchArena.release();
    const { rows, arrays } = arraysOf(file.requiredMessageAt(detail.position, Header.recordBatch), file.fields);
    file.source.expect(
      columns.flatMap(({ place }) => (place < 0 ? [] : allBuffersOf(arrays[place]))).filter(({ bytes }) => bytes > 0),
    );
    const readers = columns.map(({ wanted, place, dictionaries }) => {
      if (place < 0) {
        const value = fillOf(wanted);
        if (value === null && !wanted.nullable) throw fileFault(unexpectedNull(), path, wanted.name);
        return constantReader(batchArena, wanted.type, value);
      }
      dictionaries.visible = detail.dictionaries;
      const open = () => new ColumnDecoder(dictionaries).open(loading, arrays[place], wanted.type);
      return arrayReader(batchArena, path, wanted, open);
    });
    return { rows, columns: readers };
  }

  return {
    pieces: (_, detail) => [namingFile(path, undefined, () => openBatch(detail as BatchDetail))],
    close: () => own.release(),
  };
}
