// The program on the screen, its saving, and the session that runs it.

import { batch, signal } from '@preact/signals';
import {
  DEFAULT_SETTINGS,
  PROGRAM_FILE,
  type Program,
  type Settings,
  type TextFile,
} from '../store/settings';
import { loadPreferences, savePreferences, saveProgram, type Saved } from '../store/storage';
import { isEmbedded } from '../hosting/framed';
import { EngineKeeper } from './engines';
import { Forecast } from './forecast';
import { Live } from './live';
import { ANSWERS_AHEAD, Comparison, Watch } from './recorded';
import { isPlayed, type Played, type Session } from './sessions';
import { RUN_TESTS } from './tests';

const HISTORY_LENGTH = 100;

export const VIEWS = ['stacks', 'search', 'answers', 'tree', 'trace', 'counters'] as const;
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
/** The views that the user has chosen, latest first. A pane that offers none of them shows what suits the run. */
export const chosenViews = signal<View[]>([]);

export const keeper = new EngineKeeper();

export function showView(view: View): void {
  chosenViews.value = [view, ...chosenViews.peek().filter((other) => other !== view)];
}

export function open({ name, text, files, query, settings }: Program, origin: Saved | null = null): void {
  batch(() => {
    reset();
    program.value = { name, text, files, query, settings };
    shownFile.value = PROGRAM_FILE;
    linkedMoment.value = null;
    saved.value = origin;
    opened.value++;
    chosenViews.value = [];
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

/** A session in lockstep is made again under the new settings, and shown at its end if it was there. */
export function configure(changes: Partial<Settings>): void {
  const settings = { ...program.peek().settings, ...changes };
  const before = session.peek();
  const wasAtEnd =
    isPlayed(before) && !before.execution.isBusy && before.player.position.peek() >= before.last();
  edit({ settings });
  reset();
  if (before?.mode === 'predict' && before.file && settings.mode === 'predict') {
    showTrace(before.file);
    return;
  }
  const started = before && settings.mode !== 'run' ? start() : null;
  if (!isPlayed(started)) return;
  if (wasAtEnd && before.mode === started.mode)
    whenRecorded(
      started,
      () => false,
      () => started.seek(Infinity),
    );
  else started.player.play();
}

const SESSIONS = { watch: Watch, run: Live, compare: Comparison, predict: Forecast };

function begin<Begun extends Session>(make: () => Begun): Begun {
  session.peek()?.close();
  return (session.value = make());
}

export function start(): Session | null {
  const current = program.peek();
  if (current.query.trim() !== '') return begin(() => new SESSIONS[current.settings.mode](current, keeper));
  notice.value = 'Type a query after ?- first.';
  return null;
}

/** Analyses a saved trace in place of a run of the program. */
export function showTrace(file: TextFile): void {
  begin(() => new Forecast(program.peek(), keeper, file));
}

/** Runs the program's tests at full speed, whatever the mode and the query are. */
export function runTests(): void {
  notice.value = null;
  begin(() => new Live({ ...program.peek(), query: RUN_TESTS }, keeper));
}

/** Starts the query at the user's request. */
export function submit(): void {
  notice.value = null;
  const moment = linkedMoment.peek();
  linkedMoment.value = null;
  const started = start();
  if (!started) return;
  if (isPlayed(started)) {
    if (moment === null) started.player.play();
    else replay(started, moment);
  }
  const { query } = started.program;
  history.value = [...history.peek().filter((earlier) => earlier !== query), query].slice(-HISTORY_LENGTH);
  savePreferences({ history: history.peek() });
}

function replay(started: Played, moment: number): void {
  const isReached = () => {
    // The moment may lie beyond the answers that are recorded unasked.
    const short = started.last() < moment;
    if (short)
      for (const execution of started.executions) execution.demand(execution.answers + ANSWERS_AHEAD);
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
