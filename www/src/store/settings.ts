import type { Backtracking, Kill, Optimisation } from 'tandem-prolog';

export const MODES = ['watch', 'run', 'compare', 'predict'] as const;
export const ANSWER_GOALS = ['first', 'all'] as const;
export const POLICIES = ['seqback', 'parback'] as const;
export const KILLS = ['lazy', 'eager'] as const;
export const OPTIMISATIONS = [
  'lpco',
  'shallow',
  'processor-determinacy',
  'families',
  'incremental-copying',
] as const;
export const MAX_AGENTS = 16;
export const MAX_SEED = 999_999_999;
export const MAX_DELAY = 1_000_000;
export const MAX_FILES = 100;
/** The name under which the engine knows the program's own text. */
export const PROGRAM_FILE = 'program.pl';

export type Mode = (typeof MODES)[number];

export interface Settings {
  mode: Mode;
  agents: number;
  backtracking: Backtracking;
  seed: number;
  orParallel: boolean;
  /** With `orParallel`, a fixed number of teams; 0 lets the agents regroup. */
  teams: number;
  without: Optimisation[];
  kill: Kill;
  autoParallel: boolean;
  iso: boolean;
  /** Predict: which answers are asked for, and the ticks that it takes to start a task on a processor. */
  answers: (typeof ANSWER_GOALS)[number];
  delay: number;
}

export interface TextFile {
  name: string;
  text: string;
}

/** What is saved and shared. */
export interface Program {
  name: string;
  text: string;
  /** Other files, which the program may consult or read. */
  files: TextFile[];
  query: string;
  settings: Settings;
}

export const DEFAULT_SETTINGS: Settings = {
  mode: 'watch',
  agents: 2,
  backtracking: 'seqback',
  seed: 1,
  orParallel: false,
  teams: 0,
  without: [],
  kill: 'eager',
  autoParallel: false,
  iso: false,
  answers: 'first',
  delay: 0,
};

/** A stored program, link or lesson is not what its format says. The message names the field. */
export class FormatError extends Error {}

export function asRecord(value: unknown, field: string): Record<string, unknown> {
  if (typeof value === 'object' && value !== null) return value as Record<string, unknown>;
  throw new FormatError(`${field} is missing`);
}

export function asText(value: unknown, field: string): string {
  if (typeof value === 'string') return value;
  throw new FormatError(`${field} is missing`);
}

export function asInteger(value: unknown, field: string, least: number, most: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  throw new FormatError(`${field} must be a whole number from ${least} to ${most}`);
}

export function asOneOf<T extends string>(value: unknown, field: string, choices: readonly T[]): T {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  throw new FormatError(`${field} must be one of ${choices.join(', ')}`);
}

function asFlag(value: unknown, field: string): boolean {
  if (typeof value === 'boolean') return value;
  throw new FormatError(`${field} must be true or false`);
}

function asList(value: unknown, field: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw new FormatError(`${field} must be a list`);
}

export function asSettings(value: unknown): Settings {
  const fields: Record<string, unknown> = { ...DEFAULT_SETTINGS, ...asRecord(value, 'settings') };
  return {
    mode: asOneOf(fields.mode, 'mode', MODES),
    agents: asInteger(fields.agents, 'agents', 1, MAX_AGENTS),
    backtracking: asOneOf(fields.backtracking, 'backtracking', POLICIES),
    seed: asInteger(fields.seed, 'seed', 0, MAX_SEED),
    orParallel: asFlag(fields.orParallel, 'or-parallel'),
    teams: asInteger(fields.teams, 'teams', 0, MAX_AGENTS),
    without: asList(fields.without, 'without').map((name) => asOneOf(name, 'without', OPTIMISATIONS)),
    kill: asOneOf(fields.kill, 'kill', KILLS),
    autoParallel: asFlag(fields.autoParallel, 'auto-parallel'),
    iso: asFlag(fields.iso, 'iso'),
    answers: asOneOf(fields.answers, 'answers', ANSWER_GOALS),
    delay: asInteger(fields.delay, 'delay', 0, MAX_DELAY),
  };
}

/** `orParallel` is `or-parallel` in a lesson and on `<tandem-prolog>`. */
const writtenName = (field: string) => field.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export const SETTING_NAMES = Object.keys(DEFAULT_SETTINGS).map(writtenName);

function valueFromText(text: string, example: unknown): unknown {
  if (typeof example === 'number') return Number(text);
  if (typeof example === 'boolean') return { '': true, true: true, false: false }[text] ?? text;
  return Array.isArray(example) ? text.split(/[\s,]+/).filter(Boolean) : text;
}

/** `base` with the changes that a lesson's fields or an element's attributes make. */
export function settingsFromText(fields: Partial<Record<string, string>>, base: Settings): Settings {
  const values = Object.entries(base).map(([field, value]: [string, unknown]) => {
    const text = fields[writtenName(field)];
    return [field, text === undefined ? value : valueFromText(text, value)];
  });
  return asSettings(Object.fromEntries(values));
}

export function asFiles(value: unknown): TextFile[] {
  const files = asList(value, 'the files');
  if (files.length > MAX_FILES) throw new FormatError(`a program can have ${MAX_FILES} files at most`);
  const names = new Set([PROGRAM_FILE]);
  return files.map((file) => {
    const fields = asRecord(file, 'a file');
    const name = asText(fields.name, "a file's name");
    if (name.split('/').some((part) => ['', '.', '..'].includes(part.trim())))
      throw new FormatError(`"${name}" is no name for a file`);
    if (names.has(name)) throw new FormatError(`there is a file named ${name} already`);
    names.add(name);
    return { name, text: asText(fields.text, `the text of ${name}`) };
  });
}

/** Whether two programs have the same texts. */
export function sameSource(one: Program | null | undefined, other: Program): boolean {
  return (
    one?.text === other.text &&
    one.files.length === other.files.length &&
    one.files.every(
      ({ name, text }, index) => name === other.files[index]?.name && text === other.files[index].text,
    )
  );
}

export function asProgram(value: unknown): Program {
  const fields = asRecord(value, 'the program');
  return {
    name: asText(fields.name, 'the name'),
    text: asText(fields.text, 'the program'),
    files: asFiles(fields.files ?? []),
    query: asText(fields.query, 'the query'),
    settings: asSettings(fields.settings),
  };
}
