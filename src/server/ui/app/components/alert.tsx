import type { ComponentChildren } from 'preact';

export function Alert({ tone, children }: { tone: 'bad' | 'warn' | 'info' | 'good'; children: ComponentChildren }) {
  return (
    <div class={`alert ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}
