import type { Backtracking } from 'tandem-prolog';

export const MODES = ['watch', 'run', 'compare'] as const;
export const POLICIES = ['seqback', 'parback'] as const;
export const MAX_AGENTS = 16;
export const MAX_SEED = 999_999_999;

export type Mode = (typeof MODES)[number];

export interface Settings {
  mode: Mode;
  agents: number;
  backtracking: Backtracking;
  seed: number;
}

/** What is saved and shared. */
export interface Program {
  name: string;
  text: string;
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

export function asProgram(value: unknown): Program {
  const fields = asRecord(value, 'the program');
  return {
    name: asText(fields.name, 'the name'),
    text: asText(fields.text, 'the program'),
    query: asText(fields.query, 'the query'),
    settings: asSettings(fields.settings),
  };
}
