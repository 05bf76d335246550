import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Me } from '../api/shapes.js';
import { Loaded } from '../components/loaded.js';
import { EditorPage } from '../editor/editor-page.js';
import { useResource } from '../hooks/use-resource.js';
import { useRoute } from '../router.js';
import { Header } from './header.js';
import { RoutedPage } from './routed-page.js';

export function Workspace({ onSignOut }: { onSignOut(): void }) {
  const route = useRoute();
  const identity = useResource<Me>('v1/me');
  const isEditor = route.page === '';
  // Once opened, the editor stays mounted, so that its run and its result outlast a look at other pages.
  const hasEditor = useRef(false);
  hasEditor.current ||= isEditor;
  useLayoutEffect(() => {
    if (isEditor) document.title = 'Editor · Bulti';
  }, [isEditor]);

  return (
    <div class="workspace">
      <Header page={route.page} me={identity.data} onSignOut={onSignOut} />
      <Loaded resource={identity}>
        {(me) => (
          <>
            {hasEditor.current && <EditorPage me={me} isShown={isEditor} />}
            {!isEditor && <RoutedPage key={`${route.page}/${route.id}`} route={route} me={me} />}
          </>
        )}
      </Loaded>
    </div>
  );
}
