import { constantSummary } from '../../../catalog/tables/file-columns.js';
import type { ColumnDefinition, FileIdentity, RowGroupSummary } from '../../../catalog/tables/table.js';
import type { Scope } from '../../memory/workspace.js';
import { openFile } from '../../storage/index.js';
import { inFile, mergingSchemas, withInput } from '../binary/typed-files.js';
import { named } from '../columns/matching.js';
import { columnWidening } from '../columns/widening.js';
import { unexpectedNull } from '../errors.js';
import type { FileFormat, Piece, ReadRequest } from '../format.js';
import { withSideArena } from '../side-memory.js';
import { constantReader } from '../value-pieces.js';
import { StripeColumn } from './column-reader.js';
import { OrcFile, TITLE } from './file.js';
import { Message } from './protobuf.js';
import { summarize } from './statistics.js';
import { Stripe } from './stripe.js';
import { columnsOf, idsUnder } from './types.js';

const inspect = <T>(identity: FileIdentity, work: (file: OrcFile) => T): T =>
  withInput(identity, TITLE, (input) => withSideArena((arena) => work(new OrcFile(arena, input, identity.size))));

function describeStripes(file: OrcFile, columns: readonly ColumnDefinition[]): RowGroupSummary[] {
  const all = columnsOf(file.root, columns);
  const matches = columns.map((column) => named(all, column.name));
  matches.forEach((stored, place) => stored && columnWidening(stored, columns[place]));
  const statistics = file.stripeStatistics();
  return file.stripes.map(({ offset, footer, rows }, index) => {
    const byId = index < statistics.length ? new Message(statistics[index]).all(1) : [];
    const summaries = matches.map((stored, place) => {
      if (!stored) return constantSummary(null, rows);
      return stored.id < byId.length ? summarize(file, stored, columns[place], new Message(byId[stored.id]), rows) : {};
    });
    return { rows, bytes: footer.position + footer.bytes - offset, columns: summaries };
  });
}

function openStripe(scope: Scope, request: ReadRequest, file: OrcFile, index: number): Piece {
  const { rows } = file.stripes[index];
  const stripe = new Stripe(file, file.stripes[index]);
  const all = columnsOf(file.root, request.tableColumns);
  const matches = request.columns.map(({ name }) => named(all, name));
  stripe.expect(matches.flatMap((stored) => (stored ? idsUnder(stored) : [])));
  const columns = request.columns.map((wanted, place) => {
    const stored = matches[place];
    if (stored) return new StripeColumn(scope, request, stripe, stored, wanted);
    if (!wanted.nullable && rows > 0) throw inFile(unexpectedNull(), TITLE, request.file.path, wanted.name);
    return constantReader(scope.arena, wanted.type, null);
  });
  return { rows, columns };
}

export const orc: FileFormat = {
  isColumnar: true,
  hasFooter: true,
  ...mergingSchemas('orc', (identity, declared) =>
    inspect(identity, ({ root }) => columnsOf(root, declared).map(({ name, type }) => ({ name, type }))),
  ),
  describe: (identity, columns) => ({ rowGroups: inspect(identity, (file) => describeStripes(file, columns)) }),
  open(parent, request) {
    const scope = parent.child();
    const input = openFile(request.file);
    let file: OrcFile | undefined;
    return {
      pieces(index) {
        scope.arena.release();
        try {
          return [openStripe(scope, request, (file ??= new OrcFile(scope.arena, input, request.file.size)), index)];
        } catch (thrown) {
          throw inFile(thrown, TITLE, request.file.path);
        }
      },
      close() {
        scope.arena.release();
        input.close();
      },
    };
  },
};
