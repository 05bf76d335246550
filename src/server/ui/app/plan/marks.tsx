import type { Mark } from './plan-facts.js';

export function Marks({ marks }: { marks: readonly Mark[] }) {
  return (
    <span class="tags">
      {marks.map(({ label, tone, explanation }, index) => (
        <span key={index} class={`tag ${tone}`} title={explanation}>
          {label}
        </span>
      ))}
    </span>
  );
}
