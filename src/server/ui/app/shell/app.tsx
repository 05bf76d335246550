import { useLayoutEffect, useState } from 'preact/hooks';
import { send, TOKEN_REFUSED } from '../api/http.js';
import { endSession } from '../editor/session.js';
import { storedDraft, storedToken } from '../stored.js';
import { LoginForm } from './login-form.js';
import { Workspace } from './workspace.js';

const needsPassword = document.documentElement.dataset.needsPassword === 'true';

export function App() {
  const [access, setAccess] = useState<'granted' | 'none' | 'expired'>(
    needsPassword && !storedToken.get() ? 'none' : 'granted',
  );

  useLayoutEffect(() => {
    function expire() {
      if (!needsPassword || storedToken.get()) setAccess('expired');
      storedToken.set(undefined);
    }
    addEventListener(TOKEN_REFUSED, expire);
    return () => removeEventListener(TOKEN_REFUSED, expire);
  }, []);

  async function signOut() {
    await endSession();
    // A server that is away has no say: the token is forgotten either way.
    await send('v1/tokens/current', { method: 'DELETE' }).catch(() => undefined);
    storedToken.set(undefined);
    storedDraft.set(undefined);
    setAccess('none');
  }

  if (access === 'granted') return <Workspace onSignOut={() => void signOut()} />;
  return <LoginForm hasExpired={access === 'expired'} onSignedIn={() => setAccess('granted')} />;
}
