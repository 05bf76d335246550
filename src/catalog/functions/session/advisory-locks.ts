import { VOID } from '../../types/system/types.js';
import { BOOLEAN } from '../../types/type.js';
import { define, family, sited } from '../define.js';
import type { CallSite } from '../definition.js';
import { ACTS, type AdvisoryLock, sessionOf } from './facilities.js';

/** The exclusive function and the shared one, each for a key of one bigint or of two integers. */
function locking(stem: string, doc: string, verb: 'lock' | 'tryLock' | 'unlock', scope: AdvisoryLock['scope']) {
  const example = { lock: ['1', ''], tryLock: ['1', 't'], unlock: ['2', 'f'] }[verb];
  return [false, true].flatMap((isShared) => {
    const name = isShared ? `${stem}_shared` : stem;
    const type = verb === 'lock' ? VOID : BOOLEAN;
    const body =
      (site: CallSite) =>
      (...parts: (number | bigint)[]) =>
        sessionOf(site, name)[verb]({ key: parts.join(), isShared, scope }) ?? '';
    return define(
      name,
      isShared ? `As \`${stem}\`, for a lock that others may share.` : doc,
      { [`${name}(${example[0]})`]: example[1] },
      sited(['int8'], type, body, ACTS),
      sited(['int4', 'int4'], type, body, ACTS),
    );
  });
}

const unlockAll = (site: CallSite) => () => {
  sessionOf(site, 'pg_advisory_unlock_all').unlockAll();
  return '';
};

// prettier-ignore
export const ADVISORY_LOCKS = family('Advisory locks',
  locking('pg_advisory_lock', 'Waits for a lock, and keeps it until it is unlocked or the session ends.', 'lock', 'session'),
  locking('pg_try_advisory_lock', 'Takes a lock for the session if it is free.', 'tryLock', 'session'),
  locking('pg_advisory_xact_lock', 'Waits for a lock, and keeps it until the transaction ends.', 'lock', 'transaction'),
  locking('pg_try_advisory_xact_lock', 'Takes a lock for the transaction if it is free.', 'tryLock', 'transaction'),
  locking('pg_advisory_unlock', "Gives up one of the session's holds on a lock. False if it has none.", 'unlock', 'session'),
  define('pg_advisory_unlock_all', "Gives up all of the session's locks, but not the transaction's.",
    { 'pg_advisory_unlock_all()': '' }, sited([], VOID, unlockAll, ACTS)),
);
