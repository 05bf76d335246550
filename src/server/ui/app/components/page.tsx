import type { ComponentChildren } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  title: string;
  /** The pages above this one. */
  trail?: readonly (readonly [label: string, link: string])[];
  aside?: ComponentChildren;
  children: ComponentChildren;
}

export function Page({ title, trail = [], aside, children }: Props) {
  const main = useRef<HTMLElement>(null);
  // The keyboard scrolls what has the focus.
  useLayoutEffect(() => main.current?.focus(), []);
  useLayoutEffect(() => {
    document.title = `${title} · Bulti`;
  }, [title]);
  return (
    <main ref={main} class="page" tabIndex={-1}>
      <div class="page-title">
        {trail.map(([label, link]) => (
          <a key={link} class="trail" href={link}>
            {label}
          </a>
        ))}
        <h1>{title}</h1>
        {aside}
      </div>
      {children}
    </main>
  );
}
