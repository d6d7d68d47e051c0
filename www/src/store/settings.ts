import type { Backtracking } from 'tandem-prolog';

export const MODES = ['watch', 'run', 'compare'] as const;
export const POLICIES = ['seqback', 'parback'] as const;
export const MAX_AGENTS = 16;
export const MAX_SEED = 999_999_999;
export const MAX_FILES = 100;
/** The name under which the engine knows the program's own text. */
export const PROGRAM_FILE = 'program.pl';

export type Mode = (typeof MODES)[number];

export interface Settings {
  mode: Mode;
  agents: number;
  backtracking: Backtracking;
  seed: number;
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

export const DEFAULT_SETTINGS: Settings = { mode: 'watch', agents: 2, backtracking: 'seqback', seed: 1 };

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

export function asSettings(value: unknown): Settings {
  const fields = asRecord(value, 'settings');
  return {
    mode: asOneOf(fields.mode, 'mode', MODES),
    agents: asInteger(fields.agents, 'agents', 1, MAX_AGENTS),
    backtracking: asOneOf(fields.backtracking, 'backtracking', POLICIES),
    seed: asInteger(fields.seed, 'seed', 0, MAX_SEED),
  };
}

/** The names of the settings in a lesson and on `<tandem-prolog>`. */
export const SETTING_NAMES = ['mode', 'agents', 'backtracking', 'seed'];

/** `base` with the changes that a lesson's fields or an element's attributes make. */
export function settingsFromText(fields: Partial<Record<string, string>>, base: Settings): Settings {
  return asSettings({
    mode: fields.mode ?? base.mode,
    agents: Number(fields.agents ?? base.agents),
    backtracking: fields.backtracking ?? base.backtracking,
    seed: Number(fields.seed ?? base.seed),
  });
}

export function asFiles(value: unknown): TextFile[] {
  if (!Array.isArray(value)) throw new FormatError('the files must be a list');
  if (value.length > MAX_FILES) throw new FormatError(`a program can have ${MAX_FILES} files at most`);
  const names = new Set([PROGRAM_FILE]);
  return value.map((file) => {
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
