import type { ComponentChildren } from 'preact';

/** One with no value is left out. */
export type Fact = readonly [label: string, value: ComponentChildren];

export function Facts({ facts, layout }: { facts: readonly Fact[]; layout: 'strip' | 'list' }) {
  const known = facts.filter(([, value]) => value !== undefined && value !== false && value !== '');
  return (
    <dl class={`facts-${layout}`}>
      {known.map(([label, value]) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
