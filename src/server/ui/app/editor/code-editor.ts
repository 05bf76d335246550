import { autocompletion, closeBrackets, closeCompletion, type CompletionSource } from '@codemirror/autocomplete';
import { history } from '@codemirror/commands';
import { bracketMatching, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Compartment, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLineGutter, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import { dialect } from '../sql/dialect.js';
import { storedDraft } from '../stored.js';
import { codeTheme } from './code-theme.js';
import { typing } from './typing.js';

/** Text that was sent to run, and where it stood. */
interface Excerpt {
  readonly sql: string;
  readonly from: number;
  readonly document: Text;
}

interface Listeners {
  onRun(): void;
  onSelection(hasSelection: boolean): void;
}

/** CodeMirror, set up for SQL. */
export class CodeEditor {
  private readonly completion = new Compartment();
  private readonly view: EditorView;

  constructor(parent: HTMLElement, { onRun, onSelection }: Listeners) {
    function run(view: EditorView) {
      closeCompletion(view);
      onRun();
      return true;
    }
    const extensions = [
      EditorView.cspNonce.of(document.querySelector<HTMLElement>('link[nonce]')?.nonce ?? ''),
      EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
      EditorView.updateListener.of(({ state, docChanged }) => {
        if (docChanged) storedDraft.set(state.doc.toString());
        onSelection(!state.selection.main.empty);
      }),
      keymap.of([{ key: 'Mod-Enter', run }]),
      typing,
      this.completion.of([]),
      EditorView.lineWrapping,
      dialect.language,
      syntaxHighlighting(classHighlighter),
      placeholder('Write SQL here'),
      [history(), lineNumbers(), highlightActiveLineGutter(), bracketMatching(), closeBrackets(), codeTheme],
    ];
    this.view = new EditorView({ parent, doc: storedDraft.get(), extensions });
  }

  completeFrom(sources: CompletionSource[]): void {
    this.view.dispatch({
      effects: this.completion.reconfigure(autocompletion({ override: sources, icons: false, selectOnOpen: false })),
    });
  }

  /** The selection, or else everything. */
  excerpt(): Excerpt {
    const { doc, selection } = this.view.state;
    const { from, to } = selection.main.empty ? { from: 0, to: doc.length } : selection.main;
    return { sql: doc.sliceString(from, to), from, document: doc };
  }

  insert(text: string): void {
    this.view.dispatch(this.view.state.replaceSelection(text));
    this.focus();
  }

  /** Adds a statement below what is there, and selects it so that it alone runs. */
  append(sql: string): void {
    const { state } = this.view;
    const end = state.doc.length;
    const gap = end === 0 ? '' : '\n\n';
    const insert = state.toText(gap + sql.replace(/;?\s*$/, ';'));
    const selection = end === 0 ? { anchor: insert.length } : { anchor: end + insert.length, head: end + gap.length };
    this.view.dispatch({ changes: { from: end, insert }, selection, scrollIntoView: true });
    this.focus();
  }

  clearError(): void {
    this.view.dispatch(setDiagnostics(this.view.state, []));
  }

  /** `position` counts characters of the excerpt from 1. Gives the place in words, unless the text has changed since. */
  markError({ sql, from: start, document }: Excerpt, position: number, message: string): string | undefined {
    const { state } = this.view;
    if (!state.doc.eq(document)) return undefined;
    const offset = [...sql].slice(0, position - 1).join('').length;
    const token = /^(?:"[^"]*"|'[^']*'|[\p{L}\p{N}_.]+|\S)/u.exec(sql.slice(offset))?.[0] ?? '';
    const from = start + offset;
    this.view.dispatch(setDiagnostics(state, [{ from, to: from + token.length, severity: 'error', message }]), {
      effects: EditorView.scrollIntoView(from),
    });
    const line = state.doc.lineAt(from);
    return `Line ${line.number}, column ${[...state.sliceDoc(line.from, from)].length + 1}`;
  }

  focus(): void {
    this.view.focus();
  }

  destroy(): void {
    this.view.destroy();
  }
}
