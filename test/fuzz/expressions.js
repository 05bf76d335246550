// Typed expressions over the columns in scope. A column or an expression is { sql, type }.
import { FORMS, GENERIC_FORMS, ORDERED_FORMS } from './forms.js';
import { quote, randomValue, TYPES, WITH_EQUALITY, WITH_ORDER } from './types.js';

const PLACEHOLDER = /\{((?:[A-Za-z]{3,}\d*\|?)+|[TEO])\}/g;
const MIXES_SCALES = /coalesce|CASE|greatest|least|nullif|extract|\{plain|\{small/;

export class Expressions {
  /** Every compound expression made, inner ones first. */
  made = [];
  /** Whether numerics of different scales may meet in one column. */
  mixesScales = false;
  /** Engines may order a query's steps as they like, so a form that can fail is for the last select list alone. */
  mayFail = false;

  constructor(random) {
    this.random = random;
  }

  literal(type) {
    const value = randomValue(this.random, type);
    // A constant cast straight to plain numeric would keep a scale of its own.
    if (type === 'plain') return `(${quote(value)}::text::numeric)`;
    const isBare = type === 'int4' && /^\d+$/.test(value);
    return isBare ? `(${value})` : `(${quote(value)}::${TYPES[type].sql})`;
  }

  bareLiteral(type) {
    const value = randomValue(this.random, type === 'numeric' ? 'dec18' : type);
    return /^(int|dec|float)\d|numeric/.test(type) && /^-?[\d.]{1,18}$/.test(value) ? `(${value})` : quote(value);
  }

  leaf(type, scope) {
    const { random } = this;
    const columns = scope.filter((column) => column.type === type);
    if (columns.length > 0 && random.chance(85)) return random.pick(columns).sql;
    return type === 'numeric' ? this.leaf(random.pick(['dec9', 'dec18', 'dec30']), scope) : this.literal(type);
  }

  small(scope) {
    return this.random.chance(50) ? `(${this.random.between(-2, 5)})` : `(${this.leaf('int4', scope)} % 6)`;
  }

  pickForm = (forms) => this.random.pick(forms.filter(({ canFail }) => this.mayFail || !canFail));

  /** Fills in one of the forms, with arguments of at most `depth` levels. */
  fill(forms, type, scope, depth) {
    const { random } = this;
    const { template } = this.pickForm(forms);
    if (type === 'numeric' && MIXES_SCALES.test(template)) this.mixesScales = true;
    let first;
    const generic = { T: type, E: random.pick(WITH_EQUALITY), O: random.pick(WITH_ORDER) };
    return template
      .replace(/«(.*?)»/g, (_, choices) => random.pick(choices.split('¦')))
      .replace(PLACEHOLDER, (_, names) => {
        const name = generic[names] ?? random.pick(names.split('|'));
        if (name === 'small') return this.small(scope);
        if (name === 'same') return first.sql;
        if (name === 'bare') return this.bareLiteral(first.type);
        const argument = this.of(name, scope, random.between(0, depth));
        first ??= argument;
        return argument.sql;
      });
  }

  sql(type, scope, depth) {
    if (depth <= 0) return this.leaf(type, scope);
    const earlier = this.made.filter((part) => part.type === type && part.scope === scope);
    if (earlier.length > 0 && this.random.chance(10)) return this.random.pick(earlier).sql;
    const general = WITH_ORDER.includes(type) && this.random.chance(35) ? ORDERED_FORMS : GENERIC_FORMS;
    const form = this.pickForm(this.random.chance(15) ? general : FORMS[type]);
    const sql = `(${this.fill([form], type, scope, depth - 1)})`;
    this.made.push({ sql, type, scope, comparesRows: form.template.startsWith('({O}, ') });
    return sql;
  }

  of = (type, scope, depth) => ({ sql: this.sql(type, scope, depth), type });

  /** Mostly of a type that some column in scope has. */
  any(scope, depth, types) {
    const present = scope.filter(({ type }) => types.includes(type));
    const isPresent = present.length > 0 && this.random.chance(70);
    return this.of(isPresent ? this.random.pick(present).type : this.random.pick(types), scope, depth);
  }
}
