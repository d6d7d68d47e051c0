// Containers that remember their past. A *position* is the index of an event in a recording, and reading at a
// position gives the state just after that event. So a picture depends on nothing but its position, and any
// position is a binary search away.

/** A position that no event has. `Infinity` would cost an object in each field that holds it. */
export const NEVER = 2 ** 30 - 1;

/** How many of the first `length` keys, which never decrease, are at most `limit`. */
export function countUpTo(length: number, key: (index: number) => number | undefined, limit: number): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((key(middle) ?? Infinity) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function countPositions(positions: readonly number[], at: number): number {
  return countUpTo(positions.length, (index) => positions[index], at);
}

export interface Dated {
  /** The position of the event that made it. */
  readonly born: number;
}

export function countBorn(items: readonly Dated[], at: number): number {
  return countUpTo(items.length, (index) => items[index]?.born, at);
}

export function lastBorn<T extends Dated>(items: readonly T[], at: number): T | undefined {
  return items[countBorn(items, at) - 1];
}

/** A variable and all its earlier values. */
export class Track<T> {
  /** Positions and values in turn: a long run has too many tracks to afford two arrays each. */
  private readonly entries: (number | T)[];

  constructor(initial: T) {
    this.entries = [-NEVER, initial];
  }

  get latest(): T {
    return this.entries.at(-1) as T;
  }

  set(at: number, value: T): void {
    if (value !== this.latest) this.entries.push(at, value);
  }

  get(at: number): T {
    const count = countUpTo(this.entries.length / 2, (index) => this.entries[2 * index] as number, at);
    return this.entries[2 * count - 1] as T;
  }
}

interface Layer<T> {
  readonly value: T;
  readonly below: Track<Layer<T> | null>;
  above: Layer<T> | null;
}

/** A stack that can also be changed in the middle, in constant time and space. */
export class Pile<T> {
  private readonly top = new Track<Layer<T> | null>(null);
  private readonly height = new Track(0);
  private readonly layers = new Map<T, Layer<T>>();

  get latestTop(): T | undefined {
    return this.top.latest?.value;
  }

  /** Puts `value` directly above `support`, or on top. */
  add(at: number, value: T, support?: T): void {
    const below = (support === undefined ? undefined : this.layers.get(support)) ?? this.top.latest;
    const layer: Layer<T> = { value, below: new Track(below), above: below?.above ?? null };
    (layer.above?.below ?? this.top).set(at, layer);
    if (below) below.above = layer;
    this.layers.set(value, layer);
    this.height.set(at, this.layers.size);
  }

  remove(at: number, value: T): void {
    const layer = this.layers.get(value);
    if (!layer) return;
    const below = layer.below.latest;
    (layer.above?.below ?? this.top).set(at, below);
    if (below) below.above = layer.above;
    this.layers.delete(value);
    this.height.set(at, this.layers.size);
  }

  size(at: number): number {
    return this.height.get(at);
  }

  /** From the top down, for as long as `wanted` holds. */
  takeWhile(at: number, wanted: (value: T, taken: number) => boolean): T[] {
    const taken: T[] = [];
    for (
      let layer = this.top.get(at);
      layer && wanted(layer.value, taken.length);
      layer = layer.below.get(at)
    ) {
      taken.push(layer.value);
    }
    return taken;
  }

  take(at: number, most: number): T[] {
    return this.takeWhile(at, (_, taken) => taken < most);
  }
}
