const TONES = new Map(
  Object.entries({
    good: ['finished', 'succeeded', 'alive', 'ready'],
    info: ['running', 'active', 'starting'],
    warn: ['queued', 'draining', 'idle in transaction'],
    bad: ['failed', 'lost', 'dead', 'idle in transaction (aborted)'],
  }).flatMap(([tone, states]) => states.map((state) => [state, tone] as const)),
);

export function StateBadge({ state }: { state: string }) {
  return <span class={`state ${TONES.get(state) ?? 'plain'}`}>{state}</span>;
}
