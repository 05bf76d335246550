import { send } from '../api/http.js';
import { Icon } from '../components/icon.js';
import { Menu } from '../components/menu.js';
import { runPath } from '../editor/use-run.js';
import { useAction } from '../hooks/use-action.js';

const FORMATS = [
  ['CSV', 'csv', 'text/csv'],
  ['JSON', 'json', 'application/json'],
  ['Arrow', 'arrows', 'application/vnd.apache.arrow.stream'],
];
const SAVING_MS = 60_000;

/** A plain link could carry neither the token nor the format. */
async function download(id: string, fileName: string, accept: string): Promise<void> {
  const href = URL.createObjectURL(await (await send(`${runPath(id)}/rows`, { accept })).blob());
  Object.assign(document.createElement('a'), { href, download: fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), SAVING_MS);
}

export function DownloadMenu({ id, name }: { id: string; name: string }) {
  const { start, isBusy, error } = useAction();
  return (
    <>
      {error && (
        <span class="bad toned" role="alert">
          {error.message}
        </span>
      )}
      <Menu
        isDisabled={isBusy}
        items={FORMATS.map(([label, extension, type]) => [
          label,
          () => start(() => download(id, `${name}.${extension}`, type)),
        ])}
      >
        <Icon name="download" /> Download
      </Menu>
    </>
  );
}
