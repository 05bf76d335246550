import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { FunctionHelp } from '../../shapes.js';
import type { Me } from '../api/shapes.js';
import { Icon } from '../components/icon.js';
import { px } from '../format.js';
import { useResource } from '../hooks/use-resource.js';
import { RunPanel } from '../results/run-panel.js';
import { completionSources } from '../sql/completion.js';
import { CatalogBrowser } from './catalog-browser.js';
import { CodeEditor } from './code-editor.js';
import { ExampleMenu } from './example-menu.js';
import { hasSample } from './examples.js';
import { takeHandedSql } from './handover.js';
import { canOfferSample, SampleButton } from './sample-button.js';
import { endSession } from './session.js';
import { Splitter } from './splitter.js';
import { useRun } from './use-run.js';
import { useSessionView } from './use-session-view.js';
import { Welcome } from './welcome.js';

const RUN_KEYS = /Mac|iPad/.test(navigator.userAgent) ? '⌘ Enter' : 'Ctrl Enter';

export function EditorPage({ me, isShown }: { me: Me; isShown: boolean }) {
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<CodeEditor>(null);
  const [hasSelection, setHasSelection] = useState(false);
  const [height, setHeight] = useState(Math.round(innerHeight * 0.28));
  const [errorPlace, setErrorPlace] = useState<string>();
  const { transaction, ...catalog } = useSessionView();
  const functions = useResource<FunctionHelp[]>('ui/functions').data;
  const { run, start, cancel } = useRun();
  const isEmpty = catalog.data?.schemas.every(({ tables }) => tables.length === 0);
  const isRunning = run !== undefined && !run.isOver;

  async function runExcerpt() {
    const excerpt = editor.current?.excerpt();
    if (!excerpt?.sql.trim()) return;
    editor.current?.clearError();
    setErrorPlace(undefined);
    const ended = await start(excerpt.sql);
    if (!ended) return;
    const { error } = ended;
    if (error?.position) setErrorPlace(editor.current?.markError(excerpt, error.position, error.message));
    catalog.reload();
  }

  function tryOut(sql: string) {
    editor.current?.append(sql);
    void runExcerpt();
  }

  useLayoutEffect(() => {
    if (host.current)
      editor.current = new CodeEditor(host.current, { onRun: () => void runExcerpt(), onSelection: setHasSelection });
    return () => editor.current?.destroy();
  }, []);
  useEffect(
    () => editor.current?.completeFrom(completionSources(catalog.data?.schemas ?? [], functions ?? [])),
    [catalog.data, functions],
  );
  useEffect(() => {
    if (!isShown) return;
    const sql = takeHandedSql();
    if (sql !== undefined) editor.current?.append(sql);
    editor.current?.focus();
  }, [isShown]);

  return (
    <main class="editor-page" hidden={!isShown}>
      <CatalogBrowser catalog={catalog} onInsert={(text) => editor.current?.insert(text)} onPreview={tryOut} />
      <div class="editor-column">
        <div class="bar">
          <button class="button primary" disabled={isRunning} onClick={() => void runExcerpt()}>
            <Icon name="play" /> {hasSelection ? 'Run selection' : 'Run'}
          </button>
          {isRunning ? (
            <button class="button" onClick={cancel}>
              <Icon name="stop" /> Cancel
            </button>
          ) : (
            <kbd>{RUN_KEYS}</kbd>
          )}
          <span class="grow" />
          {transaction === 'open' && <span class="tag warn">In a transaction</span>}
          {transaction === 'failed' && <span class="tag bad">Failed: run ROLLBACK</span>}
          {hasSample(catalog.data) && <ExampleMenu onChoose={tryOut} />}
          {run && isEmpty && canOfferSample(me, catalog.data) && <SampleButton onCreated={catalog.reload} />}
          <button
            class="button"
            title="Drop temporary views, reset settings and roll back an open transaction"
            disabled={isRunning}
            onClick={() => void endSession().then(catalog.reload)}
          >
            New session
          </button>
        </div>
        <div ref={host} class="code" style={{ height: px(height) }} />
        <Splitter height={height} onChange={setHeight} />
        {run ? <RunPanel run={run} errorPlace={errorPlace} /> : <Welcome me={me} catalog={catalog} onChoose={tryOut} />}
      </div>
    </main>
  );
}
