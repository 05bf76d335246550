// The OIDs of things that have no entry of their own. Each kind has a range, far above the OIDs that are given out.
import { MAX_COLUMNS } from '../tables/table.js';

const RANGE = 2 ** 28;
const ROW_TYPES = 4 * RANGE;
const RULES = 5 * RANGE;
const DEFAULTS = 6 * RANGE;
const DEFAULT_GRANTS = 7 * RANGE;

const relationIn =
  (start: number) =>
  (oid: number): number | undefined =>
    oid >= start && oid < start + RANGE ? oid - start : undefined;

/** Of the composite type that has a relation's name and columns. */
export const rowTypeOid = (relationOid: number): number => ROW_TYPES + relationOid;
export const relationOfRowType = relationIn(ROW_TYPES);

/** Of the `_RETURN` rule that defines a view. */
export const ruleOid = (viewOid: number): number => RULES + viewOid;
export const viewOfRule = relationIn(RULES);

/** Of a row of pg_attrdef. Relations whose OIDs lie 167,772 apart can share one, so it names no relation. */
export const defaultOid = (relationOid: number, columnId: number): number =>
  DEFAULTS + ((relationOid * MAX_COLUMNS + columnId) % RANGE);

/** Of a row of pg_default_acl, by its place. */
export const defaultGrantOid = (place: number): number => DEFAULT_GRANTS + place;
