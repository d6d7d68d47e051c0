// What the page opens: links, lessons, examples, files and saved programs.

import { isEmbedded } from '../hosting/framed';
import { EXAMPLES, LESSONS } from '../lessons/catalogue';
import { parseLesson } from '../lessons/format';
import { guide, Guide } from '../lessons/guide';
import { findMain, readTextFile, stemOf } from '../store/files';
import { decodeLink, encodeLink, type Shared } from '../store/links';
import { asFiles, FormatError, sameSource, type Program, type TextFile } from '../store/settings';
import { savedPrograms, type Saved } from '../store/storage';
import { allFiles, putFiles } from './files';
import { isPlayed } from './sessions';
import { BLANK, linkedMoment, notice, open, program, save, session, shownFile, showTrace } from './workspace';

const WELCOME = '#example=dinner';
const MOST_TRACE_MEGABYTES = 400;

export function openProgram(chosen: Program, origin: Saved | null = null): void {
  guide.value = null;
  open(chosen, origin);
}

/** Opens the user's own program, which no address names. */
export function openOwn(chosen: Program, origin: Saved | null): void {
  history.replaceState(null, '', location.pathname + location.search);
  openProgram(chosen, origin);
}

function explain(what: string, error: unknown): void {
  if (!(error instanceof FormatError)) throw error;
  notice.value = `${what} could not be opened: ${error.message}.`;
}

function explainFailure(what: string, attempt: () => void): boolean {
  try {
    attempt();
    return true;
  } catch (error) {
    explain(what, error);
    return false;
  }
}

function openFragment(fragment: string): void {
  const shared = decodeLink(fragment);
  const [, kind, name = ''] = /^#(lesson|example)=(.*)$/.exec(fragment) ?? [];
  const lesson = kind === 'lesson' ? LESSONS.get(name) : undefined;
  const example = kind === 'example' ? EXAMPLES.get(name) : undefined;
  if (shared) openShared(shared);
  else if (lesson) guide.value = new Guide(lesson, true);
  else if (example) openProgram(example.program);
  else throw new FormatError(kind ? `there is no ${kind} named ${name}` : 'this page did not make it');
}

function openShared(shared: Shared): void {
  if (shared.lesson !== undefined) {
    guide.value = new Guide(parseLesson(shared.lesson), false);
    return;
  }
  openProgram(shared);
  linkedMoment.value = shared.moment ?? null;
}

/** Opens what the address names, and at `first` otherwise the user's latest program or the welcome. */
export function followAddress(first = false): void {
  notice.value = null;
  const followed = location.hash !== '' && explainFailure('This link', () => openFragment(location.hash));
  if (followed || !first) return;
  const [latest] = savedPrograms();
  if (isEmbedded) openProgram(BLANK);
  else if (latest) openProgram(latest, latest);
  else openFragment(WELCOME);
}

/** All of the files, or none if one cannot be read. */
async function readAll(chosen: readonly File[], most?: number): Promise<TextFile[]> {
  notice.value = null;
  const files = [];
  for (const file of chosen) {
    try {
      files.push(await readTextFile(file, most));
    } catch (error) {
      explain(file.name, error);
      return [];
    }
  }
  return files;
}

/** Opens a lesson, or a new program with the files that it needs. */
export async function openFiles(chosen: readonly File[]): Promise<void> {
  const files = await readAll(chosen);
  const main = findMain(files);
  if (!main) return;
  explainFailure(main.name, () => {
    if (/\.(md|markdown)$/i.test(main.name)) {
      guide.value = new Guide(parseLesson(main.text), true);
      return;
    }
    const others = asFiles(files.filter((file) => file !== main));
    const { settings } = program.peek();
    openOwn({ name: stemOf(main.name), text: main.text, files: others, query: '', settings }, null);
    save();
  });
}

export async function openTrace(chosen: readonly File[]): Promise<void> {
  const [trace] = await readAll(chosen, MOST_TRACE_MEGABYTES);
  if (trace) showTrace(trace);
}

/** Adds files to the program on the screen. One that it has already is replaced if the user agrees. */
export async function addFiles(chosen: readonly File[]): Promise<void> {
  const existing = allFiles(program.peek());
  const files = (await readAll(chosen)).filter(
    ({ name }) => !existing.some((file) => file.name === name) || confirm(`Replace ${name} in this program?`),
  );
  const [first] = files;
  if (first && explainFailure(first.name, () => putFiles(files))) shownFile.value = first.name;
}

/** A link to the program as it is now, at the moment that is showing. */
export function linkToHere(lesson?: string): string {
  const current = session.peek();
  const shared: Shared = { ...program.peek(), lesson };
  const unchanged = current && sameSource(current.program, shared) && current.program.query === shared.query;
  if (unchanged && isPlayed(current)) shared.moment = current.player.position.peek() + 1;
  return new URL(encodeLink(shared), location.origin + location.pathname).href;
}
