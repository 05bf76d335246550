import {
  acceptCompletion,
  closeBracketsKeymap,
  insertBracket,
  moveCompletionSelection,
  selectedCompletion,
} from '@codemirror/autocomplete';
import { defaultKeymap, historyKeymap } from '@codemirror/commands';
import { EditorView, keymap } from '@codemirror/view';

/** No completion is chosen at first, so that Enter after a name of one's own starts a line. Tab takes the best. */
function takeCompletion(view: EditorView): boolean {
  if (!selectedCompletion(view.state)) moveCompletionSelection(true)(view);
  return acceptCompletion(view);
}

/** Left to Chromium, typing over coloured text carries its colour on in an inline style, which the page's policy forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { state } = view;
  if (inputType !== 'insertText' || !data || state.selection.main.empty) return false;
  view.dispatch(
    insertBracket(state, data) ??
      state.update(state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true }),
  );
  return true;
}

/** With no completion on offer, Tab leaves the editor as it leaves any field. */
export const typing = [
  keymap.of([{ key: 'Tab', run: takeCompletion }, ...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap]),
  EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
];
