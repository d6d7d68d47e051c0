// What the page opens: links, lessons, examples, files and saved programs.

import { EXAMPLES, LESSONS } from '../lessons/catalogue';
import { parseLesson } from '../lessons/format';
import { guide, Guide } from '../lessons/guide';
import { decodeLink, encodeLink, type Shared } from '../store/links';
import { FormatError, type Program } from '../store/settings';
import { savedPrograms, type Saved } from '../store/storage';
import { notice, open, program, save, session, start, whenRecorded } from './workspace';

const WELCOME = '#example=dinner';
const MOST_FILE_BYTES = 4 << 20;

export function openProgram(chosen: Program, origin: Saved | null = null): void {
  guide.value = null;
  open(chosen, origin);
}

/** Opens the user's own program, which no address names. */
export function openOwn(chosen: Program, origin: Saved | null): void {
  history.replaceState(null, '', location.pathname + location.search);
  openProgram(chosen, origin);
}

function explainFailure(what: string, attempt: () => void): boolean {
  try {
    attempt();
    return true;
  } catch (error) {
    if (!(error instanceof FormatError)) throw error;
    notice.value = `${what} could not be opened: ${error.message}.`;
    return false;
  }
}

function openFragment(fragment: string): void {
  const shared = decodeLink(fragment);
  const [, kind, name = ''] = /^#(lesson|example)=(.*)$/.exec(fragment) ?? [];
  const lesson = kind === 'lesson' ? LESSONS.get(name) : undefined;
  const example = kind === 'example' ? EXAMPLES.get(name) : undefined;
  if (shared) openShared(shared);
  else if (lesson) guide.value = new Guide(lesson);
  else if (example) openProgram(example.program);
  else throw new FormatError(kind ? `there is no ${kind} named ${name}` : 'this page did not make it');
}

function openShared(shared: Shared): void {
  if (shared.lesson !== undefined) {
    guide.value = new Guide(parseLesson(shared.lesson));
    return;
  }
  openProgram(shared);
  const { moment } = shared;
  const started = moment === undefined || shared.settings.mode === 'run' ? null : start();
  if (moment === undefined || !started || started.mode === 'run') return;
  const isReached = () => {
    // The moment may lie beyond the answers that are recorded unasked.
    const short = started.last() < moment;
    if (short) for (const execution of started.executions) execution.demand(execution.answers + 1);
    return !short;
  };
  whenRecorded(started, isReached, () => started.seek(moment - 1));
}

/** Opens what the address names, and at `first` otherwise the user's latest program or the welcome. */
export function followAddress(first = false): void {
  notice.value = null;
  const followed = location.hash !== '' && explainFailure('This link', () => openFragment(location.hash));
  if (followed || !first) return;
  const [latest] = savedPrograms();
  if (latest) openProgram(latest, latest);
  else openFragment(WELCOME);
}

export async function openFile(file: File): Promise<void> {
  const refuse = (reason: string) => (notice.value = `${file.name} could not be opened: ${reason}.`);
  notice.value = null;
  if (file.size > MOST_FILE_BYTES) {
    refuse('it is larger than 4 MB');
    return;
  }
  let text;
  try {
    text = new TextDecoder('utf-8', { fatal: true }).decode(await file.arrayBuffer());
  } catch {
    refuse('it is not text in UTF-8');
    return;
  }
  if (file.name.endsWith('.md')) {
    explainFailure(file.name, () => (guide.value = new Guide(parseLesson(text))));
  } else {
    openOwn(
      { name: file.name.replace(/\.\w+$/, ''), text, query: '', settings: program.peek().settings },
      null,
    );
    save();
  }
}

export function download(name: string, text: string): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([text], { type: 'text/plain' }));
  link.download = name;
  link.click();
  URL.revokeObjectURL(link.href);
}

/** A link to the program as it is now, at the moment that is showing. */
export function linkToHere(lesson?: string): string {
  const current = session.peek();
  const shared: Shared = { ...program.peek(), lesson };
  const unchanged = current?.program.text === shared.text && current.program.query === shared.query;
  if (unchanged && current.mode !== 'run') shared.moment = current.player.position.peek() + 1;
  return new URL(encodeLink(shared), location.href).href;
}
