import type { Goal, Phase, Section, Subject } from './entities';
import { countUpTo, Pile, Track, type Dated } from './history';
import type { Lineage } from './lineage';
import type { PublicNode } from './teams';

export type Activity = 'forward' | 'backward' | 'speculative' | 'idle';

/** The phase of the goal that an agent works on. */
export const PHASES = { forward: 'running', backward: 'backtracking', speculative: 'speculative' } as const;
export const AT_WORK: readonly Phase[] = Object.values(PHASES);

/** A stretch of an agent's time. It lasts until the next one starts. */
export interface Stretch extends Dated {
  readonly time: number;
  readonly activity: Activity;
  readonly subject: Subject | null;
  readonly repeated: boolean;
  /** The agent's busy and repeated time before this stretch. */
  readonly busyBefore: number;
  readonly repeatedBefore: number;
}

export class Agent {
  readonly stack = new Pile<Section>();
  readonly queue = new Pile<Goal>();
  /** The goal in whose sections it works. */
  readonly running = new Track<Goal | null>(null);
  readonly activity = new Track<Activity>('idle');
  readonly stretches: Stretch[] = [];

  readonly team: Track<number>;
  /** The public choice point that it has just taken. */
  taken: PublicNode | null = null;

  constructor(
    readonly index: number,
    team: number,
    /** The copy of the query that it works for. */
    public lineage: Lineage,
  ) {
    this.team = new Track(team);
  }

  /** From `time` on it works on `subject`. Speculation is only ended by `turnTo`. */
  work(
    at: number,
    time: number,
    subject: Subject,
    repeated: boolean,
    direction?: 'forward' | 'backward',
  ): void {
    const current = this.activity.latest;
    const activity =
      current === 'speculative' ? current : (direction ?? (current === 'idle' ? 'forward' : current));
    this.turnTo(at, time, activity, subject, repeated);
    // No event says that a goal goes on after an answer or a wait, unless its agent did something else between.
    const goal = this.running.latest;
    const phase = PHASES[activity];
    if (goal && goal.state.latest.phase !== phase) goal.update(at, { phase, answer: undefined });
  }

  turnTo(at: number, time: number, activity: Activity, subject: Subject | null, repeated: boolean): void {
    this.activity.set(at, activity);
    if (this.stretches.at(-1)?.time === time) this.stretches.pop();
    const last = this.stretches.at(-1);
    if (last?.activity === activity && last.subject === subject && last.repeated === repeated) return;
    const { busy, repeated: repeatedBefore } = totalsUntil(last, time);
    this.stretches.push({ born: at, time, activity, subject, repeated, busyBefore: busy, repeatedBefore });
  }

  /** The index of the stretch that holds `time`, or -1. */
  stretchAt(time: number): number {
    return countUpTo(this.stretches.length, (index) => this.stretches[index]?.time, time) - 1;
  }

  totals(time: number): { busy: number; repeated: number } {
    return totalsUntil(this.stretches[this.stretchAt(time)], time);
  }
}

function totalsUntil(stretch: Stretch | undefined, time: number): { busy: number; repeated: number } {
  if (!stretch) return { busy: 0, repeated: 0 };
  const length = time - stretch.time;
  return {
    busy: stretch.busyBefore + (stretch.activity === 'idle' ? 0 : length),
    repeated: stretch.repeatedBefore + (stretch.repeated ? length : 0),
  };
}
