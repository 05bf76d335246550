import type { DefElem, Node } from 'libpg-query';
import type { Binding } from '../binding.js';
import { fieldsOf, listOf } from '../syntax.js';

export interface ExplainChoices {
  readonly analyze: boolean;
  readonly costs: boolean;
  readonly format: 'text' | 'json';
}

/** Plans show none of these, so asking to leave them out is granted. */
const ABSENT_FROM_PLANS = new Set(['buffers', 'wal', 'settings']);

function optionText({ arg }: DefElem): string {
  const integer = fieldsOf(arg, 'Integer');
  return integer ? String(integer.ival ?? 0) : (fieldsOf(arg, 'String')?.sval?.toLowerCase() ?? 'true');
}

function choiceOf(option: DefElem, binding: Binding): Partial<ExplainChoices> {
  const { defname: name = '', location } = option;
  const value = optionText(option);
  const isOff = ['false', 'off', '0'].includes(value);
  if (name === 'analyze' || name === 'costs' || name === 'verbose') {
    if (!isOff && !['true', 'on', '1'].includes(value))
      throw binding.error('42601', `${name} requires a Boolean value`);
    // Plans always show their expressions.
    return name === 'verbose' ? {} : { [name]: !isOff };
  }
  if (name === 'format' && (value === 'text' || value === 'json')) return { format: value };
  if (isOff && ABSENT_FROM_PLANS.has(name)) return {};
  throw binding.refusal(`the EXPLAIN option ${`${name}${option.arg ? ` ${value}` : ''}`.toUpperCase()}`, location);
}

export const explainOptions = (options: readonly Node[] | undefined, binding: Binding): ExplainChoices =>
  Object.assign(
    { analyze: false, costs: true, format: 'text' },
    ...listOf(options, 'DefElem').map((option) => choiceOf(option, binding)),
  );
