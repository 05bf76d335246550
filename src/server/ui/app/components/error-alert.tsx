import type { ComponentChildren } from 'preact';
import type { ErrorData } from '../../../../catalog/errors.js';
import { Alert } from './alert.js';

export function ErrorAlert({ error, children }: { error: ErrorData; children?: ComponentChildren }) {
  return (
    <Alert tone="bad">
      <p>
        <strong>{error.message}</strong> {error.code && <code class="muted">{error.code}</code>}
      </p>
      {error.detail && <p>{error.detail}</p>}
      {error.context && <p>{error.context}</p>}
      {error.hint && <p>Hint: {error.hint}</p>}
      {children}
    </Alert>
  );
}
