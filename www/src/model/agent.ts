import type { Goal, Phase, Section, Subject } from './entities';
import { Pile, Track } from './history';
import type { Lineage } from './lineage';
import { Stretches, type Activity } from './stretches';
import type { PublicNode } from './teams';

/** The phase of the goal that an agent works on. */
export const PHASES = { forward: 'running', backward: 'backtracking', speculative: 'speculative' } as const;
export const AT_WORK: readonly Phase[] = Object.values(PHASES);

export class Agent {
  readonly stack = new Pile<Section>();
  readonly queue = new Pile<Goal>();
  /** The goal in whose sections it works. */
  readonly running = new Track<Goal | null>(null);
  readonly activity = new Track<Activity>('idle');
  readonly stretches = new Stretches();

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
    if (goal && goal.state.phase !== phase) goal.update(at, { phase, answer: undefined });
  }

  turnTo(at: number, time: number, activity: Activity, subject: Subject | null, repeated: boolean): void {
    this.activity.set(at, activity);
    this.stretches.add({ time, activity, subject, repeated });
  }
}
