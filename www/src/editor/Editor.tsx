import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentUnit, syntaxHighlighting } from '@codemirror/language';
import { lintKeymap } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { computed } from '@preact/signals';
import { useEffect, useRef } from 'preact/hooks';
import type { Recording } from '../model/recording';
import { lineOf, subjectAt } from '../model/sentences';
import { stepAt } from '../model/steps';
import { edit, opened, program, session, submit } from '../session/workspace';
import { assistance } from './assistance';
import { highlighting, prolog } from './language';
import { marks, NO_MARKS, placeOf, setMarks, type Marks, type Written } from './marks';

const extensions = [
  lineNumbers(),
  EditorView.lineWrapping,
  history(),
  prolog,
  indentUnit.of('    '),
  syntaxHighlighting(highlighting),
  bracketMatching(),
  closeBrackets(),
  assistance,
  marks,
  placeholder('Type or paste a Prolog program.'),
  keymap.of([
    { key: 'Mod-Enter', run: () => (submit(), true) },
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
    ...lintKeymap,
  ]),
  EditorView.contentAttributes.of({ 'aria-label': 'Program', tabindex: '0' }),
  EditorView.updateListener.of(({ docChanged, state }) => {
    if (docChanged) edit({ text: state.doc.toString() });
  }),
];

const currentMarks = computed((): Marks => {
  const current = session.value;
  if (current?.program.text !== program.value.text) return NO_MARKS;
  const picked = current.picked.value;
  // In a comparison, plain Prolog has no `&`, and the other two agree.
  const parallel = current.executions.at(-1) ?? current.execution;
  return {
    current: current.mode === 'watch' ? writtenAt(current.execution.recording, current.positionIn()) : null,
    picked: picked && { line: lineOf(picked), text: picked.text },
    sequenced: parallel.sequenced(current.positionIn(parallel)),
  };
});

function writtenAt(recording: Recording, position: number): Written | null {
  const at = stepAt(recording, position);
  const [event, topic] = [recording.events[at], recording.topics[at]];
  if (event?.kind === 'clause') return { line: event.line };
  const subject = topic?.type === 'conjunction' ? topic : subjectAt(recording, at);
  return subject ? { line: lineOf(subject), text: subject.text } : null;
}

let view: EditorView | undefined;

export function showLine(line: number): void {
  if (!view || line > view.state.doc.lines) return;
  view.dispatch({ selection: { anchor: view.state.doc.line(line).from }, scrollIntoView: true });
  view.focus();
}

/** Scrolls the editor alone: on a narrow screen the page must stay on the view that was clicked. */
function reveal(editor: EditorView, written: Written | null): void {
  const place = placeOf(editor.state, written);
  if (!place) return;
  const { top, bottom } = editor.lineBlockAt(place.from);
  const { scrollDOM } = editor;
  if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) {
    scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
  }
}

export function Editor() {
  const host = useRef<HTMLDivElement>(null);
  const generation = opened.value;
  useEffect(() => {
    const state = EditorState.create({ doc: program.peek().text, extensions });
    const editor = (view = new EditorView({ state, parent: host.current ?? undefined }));
    let shown = '';
    const update = () => {
      const next = currentMarks.peek();
      const key = JSON.stringify(next);
      if (key === shown) return;
      shown = key;
      editor.dispatch({ effects: setMarks.of(next) });
      reveal(editor, next.picked ?? next.current);
    };
    // Typing changes the marks, and the editor takes no update from within another.
    const unsubscribe = currentMarks.subscribe(() => queueMicrotask(update));
    return () => {
      unsubscribe();
      editor.destroy();
    };
  }, [generation]);
  return <div class="editor" ref={host} />;
}
