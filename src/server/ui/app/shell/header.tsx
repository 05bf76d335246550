import type { Me } from '../api/shapes.js';
import { IconButton } from '../components/icon-button.js';
import { links } from '../router.js';
import { toggleTheme } from './theme.js';

const TABS = [
  ['', 'Editor'],
  ['queries', 'Queries'],
  ['storage', 'Storage'],
  ['executors', 'Executors'],
  ['environment', 'Environment'],
  ['sessions', 'Sessions'],
];

export function Header({ page, me, onSignOut }: { page: string; me?: Me; onSignOut(): void }) {
  const current = page === 'stages' ? 'queries' : page;
  return (
    <header class="header">
      <a class="brand" href={links.editor}>
        <img src="ui/icon.svg" alt="" /> Bulti
      </a>
      <nav aria-label="Pages">
        {TABS.map(([name, label]) => (
          <a key={name} href={`#/${name}`} aria-current={name === current ? 'page' : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <span class="muted ellipsis">{me?.user}</span>
      <IconButton icon="contrast" label="Switch between light and dark" onClick={toggleTheme} />
      {me?.needsPassword && <IconButton icon="exit" label="Sign out" onClick={onSignOut} />}
    </header>
  );
}
