import type { Environment, SettingStatus } from '../../../http/monitoring/shapes.js';
import { DataTable, type TableColumn } from '../components/data-table.js';
import { Empty } from '../components/empty.js';
import { type Fact, Facts } from '../components/facts.js';
import { Loaded } from '../components/loaded.js';
import { Page } from '../components/page.js';
import { SearchBox } from '../components/search-box.js';
import { Section } from '../components/section.js';
import { Segments } from '../components/segments.js';
import { formatMoment, NOTHING } from '../format.js';
import { useResource } from '../hooks/use-resource.js';
import { replaceRoute, withOptions } from '../router.js';

const SCOPES = [
  ['', 'All'],
  ['changed', 'Changed'],
] as const;

const isChanged = ({ value, defaultValue }: SettingStatus): boolean => value !== defaultValue;

const runtimeFact = ([label, value]: [string, string]): Fact => [
  label,
  label === 'Started' ? formatMoment(Date.parse(value)) : value,
];

const nameCell = ({ name, description }: SettingStatus) => (
  <div class="setting-name">
    <code>{name}</code>
    <span class="muted">
      {description.split('`').map((part, index) => (index % 2 === 1 ? <code>{part}</code> : part))}
    </span>
  </div>
);

const valueCell = (setting: SettingStatus) => (
  <span class="setting-value">
    <code class={isChanged(setting) ? 'info toned' : undefined}>{setting.value || NOTHING}</code>
    {isChanged(setting) && <div class="muted">Default: {setting.defaultValue || 'none'}</div>}
  </span>
);

const COLUMNS: readonly TableColumn<SettingStatus>[] = [
  { title: 'Setting', cell: nameCell, look: 'fill wrap' },
  { title: 'Value', cell: valueCell },
];

export function EnvironmentPage({ options }: { options: URLSearchParams }) {
  const environment = useResource<Environment>('v1/status/environment');
  const filter = { search: options.get('search') ?? '', only: options.get('only') ?? '' };
  const change = (changed: Partial<typeof filter>) =>
    replaceRoute(withOptions('#/environment', { ...filter, ...changed }));
  const isWanted = (setting: SettingStatus) =>
    `${setting.name} ${setting.description}`.toLowerCase().includes(filter.search.toLowerCase()) &&
    (filter.only !== 'changed' || isChanged(setting));
  const tools = (
    <>
      <Segments label="Which settings" choices={SCOPES} value={filter.only} onChange={(only) => change({ only })} />
      <SearchBox label="Search settings" value={filter.search} onChange={(search) => change({ search })} />
    </>
  );
  return (
    <Page title="Environment">
      <Loaded resource={environment}>
        {({ runtime, settings }) => (
          <>
            <div class="card">
              <Facts layout="strip" facts={Object.entries(runtime).map(runtimeFact)} />
            </div>
            <Section title="Settings" note="What a session starts with. Secrets are hidden." tools={tools}>
              {settings.some(isWanted) ? (
                <DataTable
                  columns={COLUMNS}
                  rows={settings.filter(isWanted)}
                  rowKey={({ name }) => name}
                  pageSize={settings.length}
                />
              ) : (
                <Empty title="No setting matches" />
              )}
            </Section>
          </>
        )}
      </Loaded>
    </Page>
  );
}
