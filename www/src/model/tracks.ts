import { Column } from './column';
import { NEVER } from './history';

/** A variable of `Tracks`. It is the number of its latest entry, and so changes whenever it is set. */
export type TrackId = number;
/** A variable that has only ever had the initial value. */
export const UNSET: TrackId = 0;

/**
 * Any number of `Track`s, in the same few arrays. An entry leads to the one before it, and leaps to an older one. Two
 * leaps of one length are followed by one over both, so a search takes logarithmic time.
 */
export class Tracks<T> {
  private readonly values: T[] = [];
  private readonly positions = new Column();
  private readonly previous = new Column();
  private readonly leaps = new Column();
  private readonly leapLengths = new Column();

  constructor(initial: T) {
    this.add(UNSET, -NEVER, initial);
  }

  latest(track: TrackId): T {
    return this.values[track] as T;
  }

  set(track: TrackId, at: number, value: T): TrackId {
    return value === this.latest(track) ? track : this.add(track, at, value);
  }

  get(track: TrackId, at: number): T {
    const isLater = (entry: TrackId) => entry !== UNSET && this.positions.get(entry) > at;
    let entry = track;
    while (isLater(entry)) {
      const target = this.leaps.get(entry);
      entry = isLater(target) ? target : this.previous.get(entry);
    }
    return this.latest(entry);
  }

  private add(track: TrackId, at: number, value: T): TrackId {
    const [target, length] = [this.leaps.get(track), this.leapLengths.get(track)];
    const leapsOverBoth = target !== UNSET && length === this.leapLengths.get(target);
    this.leaps.push(leapsOverBoth ? this.leaps.get(target) : track);
    this.leapLengths.push(leapsOverBoth ? 2 * length + 1 : 1);
    this.previous.push(track);
    this.positions.push(at);
    return this.values.push(value) - 1;
  }
}
