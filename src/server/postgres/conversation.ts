import { SqlError } from '../../catalog/errors.js';
import type { Format } from '../encoding/cells.js';
import { logIfInternal } from '../faults.js';
import { preparedNamed } from '../session/prepared.js';
import type { Execution, Session } from '../session/session.js';
import { cancelledByUser } from '../stop-reasons.js';
import { bindPortal } from './bind.js';
import {
  type BindMessage,
  COPY_TYPES,
  decodeMessage,
  ENDS_IN_READY,
  type FrontendMessage,
  SYNC,
  type Target,
  TERMINATE,
} from './frontend.js';
import type { Frame, Inbox } from './inbox.js';
import type { Outbox } from './outbox.js';
import { runCopy, sendRows } from './portal.js';

/** The simple and extended query protocols, from the first ReadyForQuery to the end of the connection. */
export class Conversation {
  /** What each Bind asked for. */
  private readonly formats = new WeakMap<Execution, readonly Format[]>();
  /** The portals of empty statements, for which the session has no execution. */
  private readonly emptyPortals = new Set<string>();
  private isSkippingToSync = false;
  /** Catches a cancel that falls between two statements of one message or pipeline, where the session runs nothing. */
  private isCancelled = false;

  constructor(
    private readonly session: Session,
    private readonly inbox: Inbox,
    private readonly outbox: Outbox,
  ) {
    session.onCancel = () => (this.isCancelled = true);
    session.onNotice = (notice) => {
      outbox.report(notice.severity, notice);
      outbox.flush();
    };
  }

  /** Resolves at Terminate. Rejects with what is fatal to the connection. */
  async run(): Promise<void> {
    await this.becomeReady();
    for (;;) {
      await this.outbox.keepPace();
      const wasIdle = this.inbox.isEmpty;
      const frame = await this.inbox.nextMessage();
      if (wasIdle) this.isCancelled = false;
      if (frame.type === TERMINATE) return;
      await this.answer(frame);
    }
  }

  private async answer(frame: Frame): Promise<void> {
    if (frame.type === SYNC) this.isSkippingToSync = false;
    if (this.isSkippingToSync || COPY_TYPES.includes(frame.type)) return;
    const endsInReady = ENDS_IN_READY.includes(frame.type);
    try {
      await this.obey(decodeMessage(frame));
    } catch (error) {
      this.report(error);
      this.isSkippingToSync = !endsInReady;
      if (!endsInReady) this.outbox.flush();
    }
    if (endsInReady) await this.becomeReady();
  }

  private async obey(message: FrontendMessage): Promise<void> {
    switch (message.kind) {
      case 'query':
        return this.query(message.sql);
      case 'parse':
        await this.session.prepare(message.name, message.sql, message.parameterOids);
        return this.outbox.say('parseComplete');
      case 'bind':
        return this.bind(message);
      case 'describe':
        return this.describe(message.target);
      case 'execute':
        return this.execute(message.portal, message.maxRows > 0 ? message.maxRows : Infinity);
      case 'close':
        if (message.target.of === 'portal') await this.closePortal(message.target.name);
        else this.session.prepared.delete(message.target.name);
        return this.outbox.say('closeComplete');
      case 'flush':
        return this.outbox.flush();
      case 'sync':
        return;
    }
  }

  private async query(sql: string): Promise<void> {
    const { session, outbox } = this;
    session.prepared.delete('');
    await this.closePortal('');
    const statements = await session.parse(sql);
    if (statements.length === 0) outbox.say('emptyQuery');
    for (const [index, statement] of statements.entries()) {
      const execution = await session.execute(statement);
      if (execution.columns) outbox.rowDescription(execution.columns, this.formatsOf(execution));
      await this.send(execution);
      // The commit may still fail, and then the client must not have been told of success.
      if (index === statements.length - 1) await session.sync();
      outbox.commandComplete(execution.tag());
      await outbox.keepPace();
    }
  }

  private async bind(message: BindMessage): Promise<void> {
    const prepared = preparedNamed(this.session.prepared, message.statement);
    if (message.portal === '') await this.closePortal('');
    if (this.emptyPortals.has(message.portal)) throw new SqlError('42P03', `cursor "${message.portal}" already exists`);
    this.session.portals.checkFree(message.portal);
    const portal = await bindPortal(this.session, prepared, message);
    if (portal) this.formats.set(portal.execution, portal.formats);
    else this.emptyPortals.add(message.portal);
    this.outbox.say('bindComplete');
  }

  private describe({ of, name }: Target): void {
    if (of === 'portal') {
      const portal = this.portalNamed(name);
      return this.outbox.rowDescription(portal?.columns, portal && this.formatsOf(portal));
    }
    const { parameterOids, columns } = preparedNamed(this.session.prepared, name);
    this.outbox.parameterDescription(parameterOids);
    this.outbox.rowDescription(columns);
  }

  private async execute(name: string, maxRows: number): Promise<void> {
    const portal = this.portalNamed(name);
    if (!portal) return this.outbox.say('emptyQuery');
    const tag = await this.send(portal, maxRows);
    if (tag === undefined) this.outbox.say('portalSuspended');
    else this.outbox.commandComplete(tag);
  }

  private async send(execution: Execution, maxRows = Infinity): Promise<string | undefined> {
    const { inbox, outbox } = this;
    try {
      if (this.isCancelled) throw cancelledByUser();
      if (execution.copy) return await runCopy(execution, execution.copy, inbox, outbox);
      return await sendRows(execution, this.formatsOf(execution), outbox, maxRows);
    } catch (error) {
      throw await execution.fail(error);
    }
  }

  private formatsOf(execution: Execution): readonly Format[] {
    return this.formats.get(execution) ?? execution.columns?.map(() => (execution.isBinary ? 'binary' : 'text')) ?? [];
  }

  private async becomeReady(): Promise<void> {
    const { session, outbox } = this;
    await session.sync().catch((error) => this.report(error));
    if (session.transactionStatus === 'idle') this.emptyPortals.clear();
    for (const [name, value] of session.takeChangedParameters()) outbox.parameterStatus(name, value);
    outbox.readyForQuery(session.transactionStatus);
    outbox.flush();
  }

  private report(thrown: unknown): void {
    const error = this.session.fail(thrown);
    this.isCancelled = false;
    logIfInternal(error);
    this.outbox.report('ERROR', error.toData());
  }

  private async closePortal(name: string): Promise<void> {
    await this.session.portals.find(name)?.close();
    this.emptyPortals.delete(name);
  }

  /** Undefined for the portal of an empty statement. */
  private portalNamed(name: string): Execution | undefined {
    return this.emptyPortals.has(name) ? undefined : this.session.portals.get(name, 'portal');
  }
}
