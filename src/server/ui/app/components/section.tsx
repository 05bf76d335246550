import type { ComponentChildren } from 'preact';

interface Props {
  title: string;
  note?: ComponentChildren;
  tools?: ComponentChildren;
  children: ComponentChildren;
}

export function Section({ title, note, tools, children }: Props) {
  return (
    <section class="card" aria-label={title}>
      <div class="bar">
        <h2>{title}</h2>
        <span class="muted grow">{note}</span>
        {tools}
      </div>
      {children}
    </section>
  );
}
