import { Column } from './column';
import type { Subject } from './entities';

export type Activity = 'forward' | 'backward' | 'speculative' | 'idle';

/** A stretch of an agent's time. It lasts until the next one starts. */
export interface Stretch {
  readonly time: number;
  readonly activity: Activity;
  readonly subject: Subject | null;
  readonly repeated: boolean;
}

/** An agent's stretches in order, with an array for each field to spare the garbage collector. */
export class Stretches {
  private readonly times = new Column(Float64Array);
  private readonly activities: Activity[] = [];
  private readonly subjects: (Subject | null)[] = [];
  private readonly repeats: boolean[] = [];
  /** The agent's busy and repeated time before each. */
  private readonly busyBefore = new Column(Float64Array);
  private readonly repeatedBefore = new Column(Float64Array);

  get length(): number {
    return this.times.length;
  }

  get(index: number): Stretch | undefined {
    const activity = this.activities[index];
    const [subject, repeated] = [this.subjects[index] ?? null, this.repeats[index] ?? false];
    return activity && { time: this.times.get(index), activity, subject, repeated };
  }

  /** It replaces a stretch that would have no length, and prolongs one that is like it. */
  add({ time, activity, subject, repeated }: Stretch): void {
    if (this.get(this.length - 1)?.time === time) this.pop();
    const last = this.get(this.length - 1);
    if (last?.activity === activity && last.subject === subject && last.repeated === repeated) return;
    const totals = this.totalsIn(this.length - 1, time);
    this.times.push(time);
    this.activities.push(activity);
    this.subjects.push(subject);
    this.repeats.push(repeated);
    this.busyBefore.push(totals.busy);
    this.repeatedBefore.push(totals.repeated);
  }

  /** The index of the stretch that holds `time`, or -1. */
  indexAt(time: number): number {
    return this.times.countUpTo(time) - 1;
  }

  totals(time: number): { busy: number; repeated: number } {
    return this.totalsIn(this.indexAt(time), time);
  }

  private pop(): void {
    const { times, activities, subjects, repeats, busyBefore, repeatedBefore } = this;
    for (const field of [times, activities, subjects, repeats, busyBefore, repeatedBefore]) field.pop();
  }

  private totalsIn(index: number, time: number): { busy: number; repeated: number } {
    const stretch = this.get(index);
    if (!stretch) return { busy: 0, repeated: 0 };
    const length = time - stretch.time;
    return {
      busy: this.busyBefore.get(index) + (stretch.activity === 'idle' ? 0 : length),
      repeated: this.repeatedBefore.get(index) + (stretch.repeated ? length : 0),
    };
  }
}
