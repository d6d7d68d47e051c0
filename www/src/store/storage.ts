// Programs and preferences in localStorage. Each program has a key of its own, so that tabs do not undo each
// other's work. An entry that is damaged or has another version is skipped and left as it is.

import { asProgram, asRecord, sameSource, type Program } from './settings';

const VERSION = 1;
const PROGRAM_PREFIX = 'tandem.program.';
const PREFERENCES_KEY = 'tandem.preferences';

export type Theme = 'system' | 'light' | 'dark';

export interface Saved extends Program {
  id: string;
  /** Milliseconds since 1970. */
  savedAt: number;
  /** The browser refused it, so it lasts only as long as this tab. */
  refused?: boolean;
}

export interface Preferences {
  theme: Theme;
  /** Queries, oldest first. */
  history: string[];
}

const refused = new Map<string, Saved>();

function read(key: string): Record<string, unknown> {
  const fields = asRecord(JSON.parse(localStorage.getItem(key) ?? 'null'), key);
  if (fields.version !== VERSION) throw new Error(`${key} has another version`);
  return fields;
}

function orElse<T>(attempt: () => T, fallback: T): T {
  try {
    return attempt();
  } catch {
    return fallback;
  }
}

function loadProgram(id: string): Saved | null {
  return (
    refused.get(id) ??
    orElse(() => {
      const fields = read(PROGRAM_PREFIX + id);
      return { ...asProgram(fields), id, savedAt: Number(fields.savedAt) || 0 };
    }, null)
  );
}

/** The newest comes first. */
export function savedPrograms(): Saved[] {
  return orElse(() => Object.keys(localStorage), [])
    .filter((key) => key.startsWith(PROGRAM_PREFIX))
    .flatMap((key) => loadProgram(key.slice(PROGRAM_PREFIX.length)) ?? [])
    .filter(({ id }) => !refused.has(id))
    .concat([...refused.values()])
    .sort((a, b) => b.savedAt - a.savedAt);
}

/** Saves `program` over `previous`, or as a new one if there is none or another tab has changed it since. */
export function saveProgram(program: Program, previous: Saved | null): Saved {
  const ours = previous && sameSource(loadProgram(previous.id), previous);
  const id = ours ? previous.id : crypto.getRandomValues(new Uint32Array(2)).join('-');
  const saved: Saved = { ...program, id, savedAt: Date.now() };
  try {
    localStorage.setItem(PROGRAM_PREFIX + id, JSON.stringify({ version: VERSION, ...saved }));
    refused.delete(id);
  } catch {
    saved.refused = true;
    refused.set(id, saved);
  }
  return saved;
}

/** Whether closing the tab would lose a program. */
export const hasRefusedPrograms = (): boolean => refused.size > 0;

export function deleteProgram(id: string): void {
  refused.delete(id);
  orElse(() => localStorage.removeItem(PROGRAM_PREFIX + id), undefined);
}

export function loadPreferences(): Preferences {
  const { theme, history } = orElse(() => read(PREFERENCES_KEY), {});
  return {
    theme: theme === 'light' || theme === 'dark' ? theme : 'system',
    history: Array.isArray(history) ? history.filter((query) => typeof query === 'string') : [],
  };
}

/** Preferences are a convenience, so a refusal is not reported. */
export function savePreferences(changes: Partial<Preferences>): void {
  const stored = JSON.stringify({ version: VERSION, ...loadPreferences(), ...changes });
  orElse(() => localStorage.setItem(PREFERENCES_KEY, stored), undefined);
}
