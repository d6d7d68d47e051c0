/** How long a query may rest at an answer, and keep waiting a call that was made during that rest. */
const RESTING_PATIENCE_MS = 1000;

export interface Turn {
  /** Called when the turn comes. */
  begin(): void;
  /** Called if the turn must end for another's sake; it must then `leave`. */
  evict(): void;
}

/**
 * The engine runs one query at a time, so calls wait in line.
 *
 * A call made while the first in line rests at an answer may be awaited by that query's own loop, or the query
 * may have been abandoned. Either would wait for ever, so the resting query is evicted unless it soon goes on.
 */
export class Turns {
  readonly #line: Turn[] = [];
  #resting = false;
  #eviction: { timer: ReturnType<typeof setTimeout>; wantedBy: Set<Turn> } | undefined;

  join(turn: Turn): void {
    if (this.#line.push(turn) === 1) {
      turn.begin();
    } else if (this.#resting) {
      this.#eviction ??= {
        timer: setTimeout(() => this.#line[0]?.evict(), RESTING_PATIENCE_MS),
        wantedBy: new Set(),
      };
      this.#eviction.wantedBy.add(turn);
    }
  }

  leave(turn: Turn): void {
    const place = this.#line.indexOf(turn);
    if (place < 0) return;
    this.#line.splice(place, 1);
    if (place === 0) {
      this.#wake();
      this.#line[0]?.begin();
    } else if (this.#eviction?.wantedBy.delete(turn) && this.#eviction.wantedBy.size === 0) {
      this.#cancelEviction();
    }
  }

  setResting(turn: Turn, resting: boolean): void {
    if (turn !== this.#line[0]) return;
    if (resting) this.#resting = true;
    else this.#wake();
  }

  #wake(): void {
    this.#resting = false;
    this.#cancelEviction();
  }

  #cancelEviction(): void {
    clearTimeout(this.#eviction?.timer);
    this.#eviction = undefined;
  }
}
