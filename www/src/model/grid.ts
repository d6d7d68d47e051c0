// The grid of a conjunction's combinations: a column for each answer of its last goal, and a row for each
// combination of the others.

import type { Combination, Conjunction } from './entities';
import { countBorn, lastBorn } from './history';
import type { Recording } from './recording';

const MOST_ROWS = 8;
const MOST_COLUMNS = 8;
const MOST_SHOWN = 4;
const MOST_SEARCHED = 300;

export interface Grid {
  /** For each row, an answer of every goal but the last. */
  rows: number[][];
  columns: number[];
  /** True if there are more rows or columns than these. */
  partial: boolean;
  current: Combination | undefined;
}

/** At most `most` consecutive numbers below `count`, in pages, so that they shift rarely. */
export function pageAround(focus: number, count: number, most: number): number[] {
  const first = Math.max(0, Math.min(focus - (focus % most), count - most));
  return Array.from({ length: Math.min(most, count) }, (_, offset) => first + offset);
}

export function gridAt(conjunction: Conjunction, at: number): Grid {
  const current = lastBorn(conjunction.combinations, at);
  const counts = conjunction.slots.map((slot) => countBorn(slot.answers, at));
  const width = counts.pop() ?? 0;
  const height = counts.reduce((product, count) => product * count, 1);
  const row = counts.reduce((sum, count, slot) => sum * count + (current?.answers[slot] ?? 0), 0);
  return {
    rows: pageAround(row, height, MOST_ROWS).map((number) => digits(number, counts)),
    columns: pageAround(current?.answers.at(-1) ?? 0, width, MOST_COLUMNS),
    partial: height > MOST_ROWS || width > MOST_COLUMNS,
    current,
  };
}

function digits(number: number, bases: readonly number[]): number[] {
  let rest = number;
  return bases
    .toReversed()
    .map((base) => {
      const digit = rest % base;
      rest = Math.floor(rest / base);
      return digit;
    })
    .reverse();
}

export function combinationAt(
  conjunction: Conjunction,
  answers: number[],
  at: number,
): Combination | undefined {
  const key = answers.join();
  const first = conjunction.combinations[0];
  const found = first?.answers.join() === key ? first : conjunction.later?.get(key);
  return found && found.born <= at ? found : undefined;
}

/** The conjunctions worth showing: the picked one, the first, and the newest of each other kind. */
export function conjunctionsAt(
  recording: Recording,
  at: number,
  picked: Conjunction | undefined,
): Conjunction[] {
  const all = recording.conjunctions;
  const count = countBorn(all, at);
  const recent = all.slice(Math.max(0, count - MOST_SEARCHED), count).reverse();
  const candidates = [
    ...(picked && picked.born <= at ? [picked] : []),
    ...all.slice(0, Math.min(count, 1)).filter(({ closed }) => closed > at),
    ...recent.filter(({ closed }) => closed > at),
    ...recent,
  ];
  const shown = new Map<string, Conjunction>();
  for (const conjunction of candidates) {
    if (shown.size < MOST_SHOWN && !shown.has(conjunction.text)) shown.set(conjunction.text, conjunction);
  }
  return [...shown.values()].sort((a, b) => a.line - b.line || a.born - b.born);
}
