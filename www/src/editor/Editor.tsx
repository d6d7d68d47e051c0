import { closeBrackets, closeBracketsKeymap } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { bracketMatching, indentUnit, syntaxHighlighting } from '@codemirror/language';
import { lintKeymap } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { EditorState } from '@codemirror/state';
import { EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { allFiles, putFiles, textOf } from '../session/files';
import { opened, program, shownFile, submit } from '../session/workspace';
import { isProlog } from '../store/files';
import { PROGRAM_FILE } from '../store/settings';
import { assistance } from './assistance';
import { currentMarks } from './current';
import { highlighting, prolog } from './language';
import { marks, placeOf, setMarks, type Written } from './marks';

const PROLOG_EXTENSIONS = [
  prolog,
  indentUnit.of('    '),
  syntaxHighlighting(highlighting),
  bracketMatching(),
  closeBrackets(),
  assistance,
  placeholder('Type or paste a Prolog program.'),
];

const EXTENSIONS = [
  lineNumbers(),
  EditorView.lineWrapping,
  history(),
  marks,
  keymap.of([
    { key: 'Mod-Enter', run: () => (submit(), true) },
    ...closeBracketsKeymap,
    ...defaultKeymap,
    ...historyKeymap,
    ...searchKeymap,
    ...lintKeymap,
  ]),
];

function newState(name: string): EditorState {
  return EditorState.create({
    doc: textOf(program.peek(), name),
    extensions: [
      isProlog(name) ? PROLOG_EXTENSIONS : placeholder('Type or paste the contents of this file.'),
      EXTENSIONS,
      EditorView.contentAttributes.of({
        'aria-label': name === PROGRAM_FILE ? 'Program' : name,
        tabindex: '0',
      }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) putFiles([{ name, text: state.doc.toString() }]);
      }),
    ],
  });
}

let view: EditorView | undefined;

/** The line to go to once the editor holds another file. */
let awaitedLine: number | undefined;

function goTo(line: number): void {
  if (!view || line > view.state.doc.lines) return;
  view.dispatch({ selection: { anchor: view.state.doc.line(line).from }, scrollIntoView: true });
  view.focus();
}

export function showLine(file: string, line: number): void {
  if (file === shownFile.peek()) {
    goTo(line);
  } else if (allFiles(program.peek()).some(({ name }) => name === file)) {
    awaitedLine = line;
    shownFile.value = file;
  }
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
  const [generation, name] = [opened.value, shownFile.value];
  const text = textOf(program.value, name);
  /** Each file keeps its cursor and its undo history while another is shown. */
  const states = useMemo(() => new Map<string, EditorState>(), [generation]);
  useLayoutEffect(() => {
    const state = states.get(name) ?? newState(name);
    const editor = (view = new EditorView({ state, parent: host.current ?? undefined }));
    if (awaitedLine) goTo(awaitedLine);
    awaitedLine = undefined;
    let shown = '';
    const update = () => {
      const next = currentMarks.peek();
      const key = JSON.stringify(next);
      if (key === shown || view !== editor) return;
      shown = key;
      editor.dispatch({ effects: setMarks.of(next) });
      reveal(editor, next.picked ?? next.current);
    };
    // Typing changes the marks, and the editor takes no update from within another.
    const unsubscribe = currentMarks.subscribe(() => queueMicrotask(update));
    return () => {
      unsubscribe();
      states.set(name, editor.state);
      editor.destroy();
    };
  }, [states, name]);
  // A text that was replaced from outside the editor can be undone like any other change.
  useLayoutEffect(() => {
    if (!view || view.state.doc.eq(view.state.toText(text))) return;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text } });
  }, [states, name, text]);
  return <div class="editor" ref={host} />;
}
