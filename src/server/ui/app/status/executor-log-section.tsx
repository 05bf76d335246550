import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ExecutorLog } from '../../../http/monitoring/shapes.js';
import { CopyButton } from '../components/copy-button.js';
import { Empty } from '../components/empty.js';
import { IconButton } from '../components/icon-button.js';
import { Loaded } from '../components/loaded.js';
import { Section } from '../components/section.js';
import { useResource } from '../hooks/use-resource.js';
import { links } from '../router.js';

export function ExecutorLogSection({ id }: { id: string }) {
  const log = useResource<ExecutorLog>(`v1/status/executors/${encodeURIComponent(id)}/log`, () => 2000);
  const text = log.data?.lines.join('\n') ?? '';
  const listing = useRef<HTMLPreElement>(null);
  // New lines are followed until the reader scrolls up.
  const isAtEnd = useRef(true);
  useLayoutEffect(() => {
    if (isAtEnd.current) listing.current?.scrollTo({ top: listing.current.scrollHeight });
  }, [text]);

  const tools = (
    <span class="button-row">
      <CopyButton text={text} label="Copy the log" />
      <IconButton icon="close" label="Close the log" onClick={() => location.assign(links.executors())} />
    </span>
  );
  return (
    <Section title={`Log of executor ${id}`} tools={tools}>
      <Loaded resource={log}>
        {() =>
          text ? (
            <pre
              ref={listing}
              class="listing"
              tabIndex={0}
              onScroll={({ currentTarget: { scrollTop, clientHeight, scrollHeight } }) =>
                (isAtEnd.current = scrollTop + clientHeight >= scrollHeight - 2)
              }
            >
              {text}
            </pre>
          ) : (
            <Empty title="It has written nothing" />
          )
        }
      </Loaded>
    </Section>
  );
}
