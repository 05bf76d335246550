import type { LockStmt } from 'libpg-query';
import type { Binding } from '../../binding.js';
import { findRelation, qualifiedNameOf, writtenNameOf } from '../../queries/relations.js';
import type { QualifiedName, Statement } from '../../statement.js';
import { type Handlers, listOf } from '../../syntax.js';
import { bindCopy, type CopyIn, type CopyOut } from './copy.js';
import { bindDeclare, bindFetch, type CursorStatement } from './cursors.js';
import { bindExecute, bindPrepare, type PreparedStatements } from './prepared.js';

interface LockTables {
  readonly kind: 'lockTables';
  readonly tables: readonly (QualifiedName & { readonly oid: number })[];
  /** From 1 for ACCESS SHARE to 8 for ACCESS EXCLUSIVE. */
  readonly strength: number;
  readonly noWait: boolean;
}

export type PortalStatement = CursorStatement | PreparedStatements | CopyIn | CopyOut | LockTables;

function bindLock({ relations, mode = 0, nowait }: LockStmt, binding: Binding): Statement {
  const tables = listOf(relations, 'RangeVar').map((written) => {
    const relation = findRelation(writtenNameOf(written, binding), binding, written.location);
    return { ...qualifiedNameOf(relation), oid: relation.oid };
  });
  return { kind: 'lockTables', tables, strength: mode, noWait: nowait === true };
}

export const PORTAL_STATEMENTS: Handlers<Binding, Statement> = {
  ClosePortalStmt: ({ portalname: name }) => ({ kind: 'closeCursor', name }),
  ConstraintsSetStmt: (_, binding) => {
    throw binding.refusal('SET CONSTRAINTS');
  },
  CopyStmt: bindCopy,
  DeclareCursorStmt: bindDeclare,
  ExecuteStmt: bindExecute,
  FetchStmt: bindFetch,
  LockStmt: bindLock,
  PrepareStmt: bindPrepare,
  // LISTEN is refused, so there is never a channel to leave.
  UnlistenStmt: () => ({ kind: 'noticeOnly', tag: 'UNLISTEN' }),
};
