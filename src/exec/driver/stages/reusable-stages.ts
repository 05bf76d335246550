import { stageFingerprint, stageOutline } from '../../../planner/adaptive/stage-identity.js';
import type { Exchange } from '../../../planner/physical/plan.js';
import type { Stage } from './stage.js';

interface Entry {
  readonly stage: Stage;
  /** As it was before its partitions were pruned. */
  readonly exchange: Exchange;
  fingerprint?: string;
}

/** The stages of a query that an exchange could read instead of running its own. */
export class ReusableStages {
  /** By shared key or by outline. A fingerprint is costly, so it is made only where outlines agree. */
  private readonly entries = new Map<string, Entry[]>();

  constructor(private readonly comparesPlans: boolean) {}

  hasShared(sharedKey: string): boolean {
    return this.entries.has(`shared ${sharedKey}`);
  }

  findOrLaunch(exchange: Exchange, launch: () => Stage): { stage: Stage; isReused: boolean } {
    const { sharedKey } = exchange;
    if (!sharedKey && !this.comparesPlans) return { stage: launch(), isReused: false };
    const key = sharedKey ? `shared ${sharedKey}` : `outline ${stageOutline(exchange)}`;
    const alike = this.entries.get(key) ?? [];
    const fingerprint = !sharedKey && alike.length > 0 ? stageFingerprint(exchange) : undefined;
    const isSame = (entry: Entry): boolean =>
      fingerprint !== undefined && fingerprint === (entry.fingerprint ??= stageFingerprint(entry.exchange));
    const known = sharedKey ? alike.at(0) : alike.find(isSame);
    if (known) return { stage: known.stage, isReused: true };
    const stage = launch();
    alike.push({ stage, exchange, fingerprint });
    this.entries.set(key, alike);
    return { stage, isReused: false };
  }

  /** For one that was cancelled, which a shared one never is. */
  forget(stage: Stage): void {
    for (const [key, alike] of this.entries)
      this.entries.set(
        key,
        alike.filter((entry) => entry.stage !== stage),
      );
  }
}
