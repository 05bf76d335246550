import type { QueryDetail } from '../../../../catalog/history/records.js';
import { Empty } from '../components/empty.js';
import { Facts } from '../components/facts.js';
import { Section } from '../components/section.js';
import { formatBytes, formatMoment, formatSpan } from '../format.js';
import { links } from '../router.js';

export function QueryContext({ query }: { query: QueryDetail }) {
  const { user, sessionId, limits, endedAt } = query;
  const settings = Object.entries(query.settings);
  return (
    <div class="side-by-side">
      <Section title="Details">
        <Facts
          layout="list"
          facts={[
            ['User', <a href={links.queries({ user })}>{user}</a>],
            ['Session', <a href={links.queries({ sessionId })}>{sessionId}</a>],
            ['Client', [query.applicationName, query.protocol].filter(Boolean).join(' · ')],
            ['Pool', query.pool],
            ['Started', formatMoment(query.startedAt)],
            ['Ended', endedAt !== undefined && formatMoment(endedAt)],
            ['Planning', formatSpan(query.planningMs)],
            ['Outcome', query.tag],
            ['Slots', limits && `${limits.slots} of ${formatBytes(limits.slotBytes)} each`],
          ]}
        />
      </Section>
      <Section title="Changed settings">
        {settings.length > 0 ? (
          <Facts layout="list" facts={settings.map(([name, value]) => [name, <code>{value}</code>])} />
        ) : (
          <Empty title="All at their defaults" />
        )}
      </Section>
    </div>
  );
}
