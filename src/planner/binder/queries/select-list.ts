import type { Node, ResTarget } from 'libpg-query';
import { type Expr, sameExpr } from '../../logical/expr.js';
import { orText } from '../expressions/coerce.js';
import { expandStar } from '../expressions/columns.js';
import { checkComparable } from '../expressions/comparisons.js';
import { bindExpr } from '../expressions/expression.js';
import { expandFields } from '../expressions/indirection.js';
import { type Clause, type Scope, scopesAround } from '../scope.js';
import { bareNameOf, integerOf, isStar, sameSyntax } from '../syntax.js';
import { outputName } from './output-names.js';
import { spreadGenerator } from './set-returning.js';

export interface Target {
  readonly name: string;
  /** An `unknown` literal becomes text once another clause refers to it. */
  expr: Expr;
  readonly syntax?: Node;
}

const MAX_TARGETS = 1664;

function bindTarget(target: ResTarget, scope: Scope): Target[] {
  const syntax = target.val as Node;
  if ('ColumnRef' in syntax && isStar(syntax.ColumnRef)) return expandStar(syntax.ColumnRef, scope);
  const several = spreadGenerator(target, scope) ?? expandFields(syntax, scope);
  if (several) return several;
  const expr = bindExpr(syntax, scope);
  return [{ name: target.name ?? outputName(syntax, expr, scope), expr, syntax }];
}

/** The select list, and the hidden targets that sorting and distribution add to it. */
export class SelectList {
  readonly shown: Target[] = [];
  readonly hidden: Target[] = [];

  constructor(
    written: readonly ResTarget[],
    private readonly scope: Scope,
  ) {
    for (const target of written) {
      this.shown.push(...bindTarget(target, scope));
      if (this.shown.length > MAX_TARGETS) {
        throw scope.binding.error('54011', `target lists can have at most ${MAX_TARGETS} entries`);
      }
    }
  }

  get all(): Target[] {
    return [...this.shown, ...this.hidden];
  }

  /** What an item of GROUP BY, ORDER BY or DISTINCT ON means: a position, an output's name, or an expression. */
  resolve(node: Node, clause: Clause): Target {
    const target = this.byPosition(node, clause) ?? this.byName(node, clause) ?? this.byExpression(node, clause);
    target.expr = orText(this.scope.binding, target.expr);
    checkComparable(this.scope.binding, target.expr, clause === 'ORDER BY' ? 'ordering' : 'equality');
    return target;
  }

  /** The same, for a value that has to be computed along with the outputs. */
  include(node: Node, clause: Clause): Target {
    const target = this.resolve(node, clause);
    if (!this.all.includes(target)) this.hidden.push(target);
    return target;
  }

  private byPosition(node: Node, clause: Clause): Target | undefined {
    if (!('A_Const' in node)) return undefined;
    const { binding } = this.scope;
    const position = integerOf(node);
    if (position === undefined) throw binding.error('42601', `non-integer constant in ${clause}`, node);
    const target = this.shown[position - 1];
    if (!target) throw binding.error('42P10', `${clause} position ${position} is not in select list`, node);
    return target;
  }

  private byName(node: Node, clause: Clause): Target | undefined {
    const name = bareNameOf(node);
    if (name === undefined) return undefined;
    const { binding, names } = this.scope;
    const isExact = (column: { name: string }): boolean => binding.matchesExactly(name, column.name);
    const outputs = binding.named(this.shown, name);
    const isExactOutput = outputs.some(isExact);
    // GROUP BY prefers an input column to an output, and every clause prefers an exact name to a caseless one.
    if (!isExactOutput && scopesAround(this.scope).some((each) => each.names.columns.some(isExact))) return undefined;
    const inputs = clause === 'GROUP BY' ? binding.named(names.columns, name) : [];
    if (isExactOutput ? inputs.some(isExact) : inputs.length > 0) return undefined;
    if (outputs.some(({ expr }) => !sameExpr(expr, outputs[0].expr))) {
      throw binding.error('42702', `${clause} "${name}" is ambiguous`, node);
    }
    return outputs[0];
  }

  private byExpression(syntax: Node, clause: Clause): Target {
    // Two bindings of one subquery differ in their column ids, so the syntax is compared too.
    const repeated = 'ColumnRef' in syntax ? undefined : this.all.find((target) => sameSyntax(target.syntax, syntax));
    if (repeated) return repeated;
    const expr = orText(this.scope.binding, bindExpr(syntax, { ...this.scope, clause }));
    const name = outputName(syntax, expr, this.scope);
    return this.all.find((target) => sameExpr(target.expr, expr)) ?? { name, expr, syntax };
  }
}
