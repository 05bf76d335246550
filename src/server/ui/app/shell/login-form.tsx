import { useLayoutEffect, useRef } from 'preact/hooks';
import { request } from '../api/http.js';
import { Alert } from '../components/alert.js';
import { ErrorAlert } from '../components/error-alert.js';
import { useAction } from '../hooks/use-action.js';
import { storedDraft, storedSession, storedToken, storedUser } from '../stored.js';

async function signIn(user: string, password: string): Promise<void> {
  const bytes = new TextEncoder().encode(`${user}:${password}`);
  const authorization = `Basic ${btoa(String.fromCharCode(...bytes))}`;
  const { token } = await request<{ token: string }>('v1/tokens', { method: 'POST', authorization });
  if (storedUser.get() !== user) for (const stored of [storedDraft, storedSession]) stored.set(undefined);
  storedUser.set(user);
  storedToken.set(token);
}

export function LoginForm({ hasExpired, onSignedIn }: { hasExpired: boolean; onSignedIn(): void }) {
  const user = useRef<HTMLInputElement>(null);
  const password = useRef<HTMLInputElement>(null);
  const action = useAction();
  useLayoutEffect(() => {
    document.title = 'Sign in · Bulti';
    user.current?.select();
  }, []);

  function submit(event: Event) {
    event.preventDefault();
    action.start(() => signIn(user.current?.value ?? '', password.current?.value ?? '').then(onSignedIn));
  }

  return (
    <main class="login">
      <form class="card" onSubmit={submit}>
        <h1 class="brand">
          <img src="ui/icon.svg" alt="" /> Sign in to Bulti
        </h1>
        {hasExpired && !action.error && <Alert tone="info">Your sign-in has ended. Sign in to go on.</Alert>}
        <label>
          User
          <input
            ref={user}
            name="user"
            autocomplete="username"
            autocapitalize="off"
            defaultValue={storedUser.get() ?? 'bulti'}
            required
          />
        </label>
        <label>
          Password
          <input ref={password} name="password" type="password" autocomplete="current-password" required />
        </label>
        {action.error && <ErrorAlert error={action.error.data} />}
        <button class="button primary" disabled={action.isBusy}>
          Sign in
        </button>
      </form>
    </main>
  );
}
