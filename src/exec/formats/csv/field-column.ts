import { isText } from '../../../catalog/types/type.js';
import type { Vector } from '../../memory/batch.js';
import { BATCH_ROWS } from '../../memory/layout.js';
import type { Scope } from '../../memory/workspace.js';
import { Converter } from '../text/converter.js';
import { type FaultHandler, refuseNulls, type TextColumn } from '../text/text-column.js';
import type { ValueRules } from '../text/values.js';
import { Rule, type Scanner, TRIMMED } from './scanner.js';

interface FieldColumnPlan extends ValueRules {
  readonly field: number;
  readonly nullable: boolean;
  /** The `Rule`s that trim a text. */
  readonly trimming: number;
}

/** Converts one field of a scanner's batch. */
export class FieldColumn implements TextColumn {
  readonly takesAnything: boolean;
  private readonly converter: Converter;
  private readonly slices: number;
  private readonly validity: number;
  private readonly rules: number;

  constructor(
    private readonly scope: Scope,
    private readonly scanner: Scanner,
    readonly plan: FieldColumnPlan,
  ) {
    this.takesAnything = plan.type.kind === 'text' && plan.nullable;
    this.converter = new Converter(scope, plan);
    this.slices = scope.arena.allocate(8 * BATCH_ROWS);
    this.validity = scope.arena.allocate(BATCH_ROWS);
    this.rules = isText(plan.type) || plan.type.kind === 'json' ? Rule.isText | plan.trimming : TRIMMED;
  }

  read(selection: number, count: number, onFault: FaultHandler): Vector {
    const { slices, validity, plan } = this;
    const { memory } = this.scope;
    let nulls = this.scanner.pick(plan.field, selection, count, this.rules, slices, validity);
    const data = this.converter.convert(slices, validity, count, (place, error) => {
      onFault(memory.i32[(selection >> 2) + place], error);
      nulls++;
    });
    if (nulls > 0 && !plan.nullable) refuseNulls(memory, validity, selection, count, onFault);
    return { data, validity: nulls > 0 && plan.nullable ? validity : 0 };
  }
}
