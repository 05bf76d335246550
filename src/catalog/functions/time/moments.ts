import { fixedZone, sessionZone, type TimeZone } from '../../types/time/time-zone.js';
import type { CallSite } from '../definition.js';

export const MOMENT_KINDS = ['timestamp', 'timestamptz'] as const;

export type MomentKind = (typeof MOMENT_KINDS)[number];

/** A timestamp without a zone is read as on clocks that never change, so one body serves both kinds. */
export const NO_ZONE = fixedZone('', 0);

export const zoneFor = (kind: MomentKind, site: CallSite): TimeZone =>
  kind === 'timestamp' ? NO_ZONE : sessionZone(site.environment);
