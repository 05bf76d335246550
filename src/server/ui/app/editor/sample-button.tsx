import { send } from '../api/http.js';
import type { Catalog, Me } from '../api/shapes.js';
import { ErrorAlert } from '../components/error-alert.js';
import { classes } from '../format.js';
import { useAction } from '../hooks/use-action.js';

export const canOfferSample = (me: Me, catalog?: Catalog): boolean =>
  me.isSuperuser && catalog !== undefined && catalog.schemas.every(({ name }) => name !== 'sample');

export function SampleButton({ isPrimary, onCreated }: { isPrimary?: boolean; onCreated(): void }) {
  const { start, isBusy, error } = useAction();
  return (
    <>
      <button
        class={classes('button', isPrimary && 'primary')}
        disabled={isBusy}
        onClick={() => start(() => send('ui/sample', { method: 'POST' }).then(onCreated))}
      >
        {isBusy ? 'Creating…' : 'Create the sample data'}
      </button>
      {error && <ErrorAlert error={error.data} />}
    </>
  );
}
