import { classHighlighter, highlightCode } from '@lezer/highlight';
import type { ComponentChild } from 'preact';
import { useMemo } from 'preact/hooks';
import { CopyButton } from '../components/copy-button.js';
import { IconButton } from '../components/icon-button.js';
import { openInEditor } from '../editor/handover.js';
import { dialect } from './dialect.js';

function highlighted(sql: string): ComponentChild[] {
  const parts: ComponentChild[] = [];
  const addText = (text: string, names: string) => parts.push(names ? <span class={names}>{text}</span> : text);
  highlightCode(sql, dialect.language.parser.parse(sql), classHighlighter, addText, () => parts.push('\n'));
  return parts;
}

export function SqlBlock({ sql }: { sql: string }) {
  const parts = useMemo(() => highlighted(sql), [sql]);
  return (
    <div class="sql-block">
      <pre>{parts}</pre>
      <CopyButton text={sql} label="Copy SQL" />
      <IconButton icon="edit" label="Open in the editor" onClick={() => openInEditor(sql)} />
    </div>
  );
}
