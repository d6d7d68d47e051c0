// The program on the screen, its saving, and the session that runs it.

import { batch, signal, type Signal } from '@preact/signals';
import { DEFAULT_SETTINGS, PROGRAM_FILE, type Program, type Settings } from '../store/settings';
import { loadPreferences, savePreferences, saveProgram, type Saved } from '../store/storage';
import { isEmbedded } from '../hosting/framed';
import { EngineKeeper } from './engines';
import { Comparison, Live, Watch, type Session } from './sessions';
import { RUN_TESTS } from './tests';

const HISTORY_LENGTH = 100;

export const VIEWS = ['stacks', 'search', 'answers', 'tree', 'trace'] as const;
export type View = (typeof VIEWS)[number];

export const BLANK: Program = {
  name: 'Untitled',
  text: '',
  files: [],
  query: '',
  settings: DEFAULT_SETTINGS,
};

export const program = signal(BLANK);
/** Where the program is saved. An example, lesson or link is not, until the user edits it. */
export const saved = signal<Saved | null>(null);
/** Counts the programs opened, so that each starts with an undo history of its own. */
export const opened = signal(0);
/** The name of the file in the editor. */
export const shownFile = signal(PROGRAM_FILE);
/** What a link asks to be shown of the next run. A link never starts one by itself. */
export const linkedMoment = signal<number | null>(null);
export const session = signal<Session | null>(null);
export const notice = signal<string | null>(null);
export const history = signal(loadPreferences().history);
/** The views chosen for the stage's two panes; otherwise each shows what suits the run. */
export const firstView: Signal<View | null> = signal(null);
export const secondView: Signal<View | null> = signal(null);

export const keeper = new EngineKeeper();

export function showView(view: View): void {
  (view === 'stacks' || view === 'search' ? firstView : secondView).value = view;
}

export function open({ name, text, files, query, settings }: Program, origin: Saved | null = null): void {
  batch(() => {
    reset();
    program.value = { name, text, files, query, settings };
    shownFile.value = PROGRAM_FILE;
    linkedMoment.value = null;
    saved.value = origin;
    opened.value++;
    firstView.value = null;
    secondView.value = null;
  });
}

/** Ends the session, and forgets what its queries did to the database. */
export function reset(): void {
  session.peek()?.close();
  session.value = null;
  keeper.release();
}

/** An example in a course page is not one of the user's programs. */
export function save(): void {
  if (isEmbedded) return;
  saved.value = saveProgram(program.peek(), saved.peek());
  if (saved.peek()?.refused) {
    notice.value =
      'The browser refused to save this program: its storage is full or turned off. Download it to keep it.';
  } else if (location.hash) {
    // The address named an example or a link, and a reload must now bring the user's own version.
    window.history.replaceState(null, '', location.pathname + location.search);
  }
}

export function edit(changes: Partial<Program>): void {
  program.value = { ...program.peek(), ...changes };
  linkedMoment.value = null;
  if (saved.peek() || 'text' in changes || 'files' in changes || 'name' in changes) save();
}

/** A session in lockstep is played again under the new settings, or shown at its end if it was there. */
export function configure(changes: Partial<Settings>): void {
  const settings = { ...program.peek().settings, ...changes };
  const before = session.peek();
  const wasAtEnd =
    before?.mode !== 'run' &&
    before?.execution.isBusy === false &&
    before.player.position.peek() >= before.last();
  edit({ settings });
  reset();
  const started = before && settings.mode !== 'run' ? start() : null;
  if (!started || started.mode === 'run') return;
  if (wasAtEnd && before.mode === started.mode)
    whenRecorded(
      started,
      () => false,
      () => started.seek(Infinity),
    );
  else started.player.play();
}

export function start(): Session | null {
  const current = program.peek();
  if (current.query.trim() === '') {
    notice.value = 'Type a query after ?- first.';
    return null;
  }
  session.peek()?.close();
  const { mode } = current.settings;
  const started =
    mode === 'watch'
      ? new Watch(current, keeper)
      : mode === 'run'
        ? new Live(current, keeper)
        : new Comparison(current);
  session.value = started;
  return started;
}

/** Runs the program's tests at full speed, whatever the mode and the query are. */
export function runTests(): void {
  notice.value = null;
  session.peek()?.close();
  session.value = new Live({ ...program.peek(), query: RUN_TESTS }, keeper);
}

/** Starts the query at the user's request. */
export function submit(): void {
  notice.value = null;
  const moment = linkedMoment.peek();
  linkedMoment.value = null;
  const started = start();
  if (!started) return;
  if (started.mode !== 'run') {
    if (moment === null) started.player.play();
    else replay(started, moment);
  }
  const { query } = started.program;
  history.value = [...history.peek().filter((earlier) => earlier !== query), query].slice(-HISTORY_LENGTH);
  savePreferences({ history: history.peek() });
}

function replay(started: Watch | Comparison, moment: number): void {
  const isReached = () => {
    // The moment may lie beyond the answers that are recorded unasked.
    const short = started.last() < moment;
    if (short) for (const execution of started.executions) execution.demand(execution.answers + 1);
    return !short;
  };
  whenRecorded(started, isReached, () => started.seek(moment - 1));
}

/** Calls `action` once `isReady` holds or the session has recorded all that it will, unless it ends first. */
export function whenRecorded(awaited: Session, isReady: () => boolean, action: () => void): void {
  const poll = () => {
    if (session.peek() !== awaited) return;
    if (isReady() || awaited.executions.every((execution) => !execution.isBusy)) action();
    else setTimeout(poll, 20);
  };
  poll();
}
