// What a recording's events speak of. A field that holds a position is `NEVER` until its event happens.
// One whose name starts with `older` is the link of a list: see `Few`.

import type { Id, TraceEvent, WaitReason } from 'tandem-prolog';
import type { Archive } from './archive';
import type { Copy, PublicNode } from './teams';
import { listOf, withItem, type Few } from './few';
import { NEVER, Pile, Track, type Dated } from './history';
import { UNSET } from './tracks';

/** What the top level learned, recorded in its place among the engine's events. */
export type Milestone = { kind: 'solution'; number: number; text: string } | { kind: 'end'; text: string };
export type RecordedEvent = TraceEvent | (Milestone & { time: number; agent: number });
export type EventOf<Kind extends RecordedEvent['kind']> = Extract<RecordedEvent, { kind: Kind }>;

export type Step = Call | Conjunction;
export type TreeEntity = Step | Branch | Goal;
/** What the user can pick. */
export type Subject = Call | Goal;

/** A sequence of goals as it ran, with every step that backtracking took again. */
abstract class Body implements Dated {
  /** When backtracking left it. */
  undone = NEVER;
  /** The one undone step, or the descriptions of several, by which repeated work is recognised. */
  spent: Step | Set<string> | null = null;
  /** The newest step that has not been undone. */
  latest: Step | null = null;
  private taken: Few<Step> = null;

  constructor(
    readonly born: number,
    /** It repeats work that backtracking threw away. */
    public repeated: boolean,
  ) {}

  get steps(): readonly Step[] {
    return listOf(this.taken, 'older');
  }

  add(step: Step): void {
    this.taken = withItem(this.taken, 'older', step);
    this.latest = step;
  }
}

/** A team may find an answer well before the top level has come to it, and `numbered` it. */
export interface Solution extends Dated {
  number: number;
  numbered: number;
}

/** One way to solve a call: a clause, or an answer of a built-in (`line` is then 0). */
export class Branch extends Body {
  readonly type = 'branch';
  /** In the search tree: the calls made next, and the number of the query's answer if it was reached here. */
  private followers: Few<Call> = null;
  solution: Solution | null = null;
  older: Branch | null = null;

  constructor(
    born: number,
    readonly call: Call,
    /** The position of the event that has its text. There is none if it only holds the goals that a built-in calls. */
    readonly source: number,
    readonly line: number,
  ) {
    super(born, call.repeated);
  }

  get text(): string {
    return this.call.goal.archive.events.textAt(this.source);
  }

  get next(): readonly Call[] {
    return listOf(this.followers, 'olderFollower');
  }

  addNext(call: Call): void {
    this.followers = withItem(this.followers, 'olderFollower', call);
  }
}

/** What only the calls of a run with teams need. */
export interface Sharing {
  /** The call of which this one is a team's copy, or the call itself. */
  readonly original: Call;
  /** Of an original: the branches that all teams have taken, and its public choice points. */
  readonly branches: Branch[];
  readonly nodes: PublicNode[];
}

export class Call implements Dated {
  readonly type = 'call';
  undone = NEVER;
  repeated = false;
  firstExit = NEVER;
  /** When a cut took its choice point away. */
  pruned = NEVER;
  private ports = UNSET;
  older: Step | null = null;
  olderFollower: Call | null = null;
  private taken: Few<Branch> = null;
  /** How many calls and conjunctions in its clause have left choice points. */
  openCalls = 0;
  /** The section that shows its choice point. */
  section: Section | null = null;
  sharing: Sharing | null = null;
  readonly previous: Step | null;
  readonly parent: Call | null;
  /** The innermost parallel goal around it. */
  readonly goal: Goal;
  readonly depth: number;

  constructor(
    readonly born: number,
    readonly id: Id,
    /** The position of the event that has its text. */
    readonly source: number,
    readonly line: number,
    readonly holder: Branch | Goal,
    /** Its parent in the search tree. */
    readonly after: Branch | null,
  ) {
    this.previous = holder.latest;
    this.parent = holder.call;
    this.goal = holder.type === 'goal' ? holder : holder.call.goal;
    this.depth = (this.parent?.depth ?? 0) + 1;
  }

  get text(): string {
    return this.goal.archive.events.textAt(this.source);
  }

  get branches(): readonly Branch[] {
    return listOf(this.taken, 'older');
  }

  add(branch: Branch): void {
    this.taken = withItem(this.taken, 'older', branch);
  }

  /** The position of its latest clause, exit, retry or exhausted event, or -1. */
  portAt(at: number): number {
    return this.goal.archive.ports.get(this.ports, at);
  }

  addPort(at: number): void {
    this.ports = this.goal.archive.ports.set(this.ports, at, at);
  }
}

export type Phase =
  | 'queued'
  | 'running'
  | 'backtracking'
  | 'speculative'
  | 'waiting'
  | 'answered'
  | 'finished'
  | 'suspended'
  | 'trapped'
  | 'failed'
  | 'raised'
  | 'parked'
  | 'killed'
  | 'discarded';

export interface GoalState {
  phase: Phase;
  agent: number;
  /** The goal with its current bindings, while it has an answer. */
  answer?: string | undefined;
  reason?: WaitReason | undefined;
}

/** One run of the goal in a slot, in place or in sections of its own; or the query or a team's copy of it, which have no slot. */
export class Goal extends Body {
  readonly type = 'goal';
  private states = UNSET;
  private cursors = UNSET;
  older: Goal | null = null;
  olderInSlot: Goal | null = null;
  started = NEVER;
  /** False once an agent has started it in a section of its own. */
  inPlace = true;
  /** How many answers this run has found, and which of the slot's answers is its latest. */
  found = 0;
  answer = 0;

  constructor(
    readonly archive: Archive,
    born: number,
    readonly text: string,
    readonly slot: Slot | null,
    state: GoalState,
  ) {
    super(born, slot?.conjunction.repeated ?? false);
    this.update(-NEVER, state);
  }

  /** The call in whose clause it is written. */
  get call(): Call | null {
    return this.slot?.conjunction.holder.call ?? null;
  }

  get state(): Readonly<GoalState> {
    return this.archive.states.latest(this.states);
  }

  stateAt(at: number): Readonly<GoalState> {
    return this.archive.states.get(this.states, at);
  }

  update(at: number, changes: Partial<GoalState>): void {
    const { archive } = this;
    this.states = archive.states.set(this.states, at, archive.share({ ...this.state, ...changes }));
  }

  /** The call that its agent last worked on. */
  cursorAt(at: number): Call | null {
    return this.archive.cursors.get(this.cursors, at);
  }

  moveCursor(at: number, call: Call | null): void {
    this.cursors = this.archive.cursors.set(this.cursors, at, call);
  }
}

export interface SlotAnswer extends Dated {
  readonly text: string;
  memoed: number;
  /** When it was computed although it had been computed before. */
  recomputed: number[] | null;
  older: SlotAnswer | null;
}

export class Slot {
  /** The variable that makes it wait for a goal to its left. */
  shares: (Dated & { variable: string }) | null = null;
  private goals: Few<Goal> = null;
  private found: Few<SlotAnswer> = null;

  constructor(
    readonly conjunction: Conjunction,
    readonly index: number,
    readonly text: string,
  ) {}

  get runs(): readonly Goal[] {
    return listOf(this.goals, 'olderInSlot');
  }

  get answers(): readonly SlotAnswer[] {
    return listOf(this.found, 'older');
  }

  addRun(goal: Goal): void {
    this.goals = withItem(this.goals, 'olderInSlot', goal);
    this.conjunction.addRun(goal);
  }

  addAnswer(answer: SlotAnswer): void {
    this.found = withItem(this.found, 'older', answer);
  }
}

export interface Combination extends Dated {
  /** Counted from 1. */
  readonly number: number;
  readonly answers: readonly number[];
  /** Whether an answer had to be computed again for it. */
  readonly recomputed: boolean;
  older: Combination | null;
}

/** A parcall frame. */
export class Conjunction implements Dated {
  readonly type = 'conjunction';
  undone = NEVER;
  closed = NEVER;
  repeated = false;
  readonly slots: Slot[];
  older: Step | null = null;
  private goals: Few<Goal> = null;
  private made: Few<Combination> = null;
  /** The combinations after the first, by their answers joined with commas. */
  later: Map<string, Combination> | null = null;
  /** The goal that the owner is running in place. */
  inPlace: Goal | null = null;
  ghost: Ghost | null = null;
  /** By the last parallel call optimisation: the conjunction whose frame it uses, or those that use its frame. */
  host: Conjunction | null = null;
  guests: Conjunction[] | null = null;
  /** Since the last join: a ghost choice point has installed a combination; an answer was recomputed. */
  combined = false;
  recomputing = false;
  section: Section | null = null;
  readonly previous: Step | null;

  constructor(
    readonly born: number,
    readonly id: Id,
    goals: readonly string[],
    readonly line: number,
    readonly holder: Branch | Goal,
  ) {
    this.previous = holder.latest;
    this.slots = goals.map((text, index) => new Slot(this, index, text));
  }

  /** The runs of all slots. */
  get runs(): readonly Goal[] {
    return listOf(this.goals, 'older');
  }

  addRun(goal: Goal): void {
    this.goals = withItem(this.goals, 'older', goal);
  }

  get combinations(): readonly Combination[] {
    return listOf(this.made, 'older');
  }

  add(combination: Combination): void {
    this.made = withItem(this.made, 'older', combination);
  }

  get text(): string {
    return this.slots.map((slot) => slot.text).join(' & ');
  }

  /** The innermost parallel goal around it. */
  get goal(): Goal {
    return this.holder.type === 'goal' ? this.holder : this.holder.call.goal;
  }
}

/** The choice point that leads to a conjunction's next combination of memoed answers. */
export interface Ghost extends Dated {
  readonly type: 'ghost';
  readonly conjunction: Conjunction;
  section: Section | null;
}

export type Stacked = Step | Ghost | PublicNode | Copy;

export class Section implements Dated {
  readonly type = 'section';
  readonly goal: Track<Goal>;
  /** Its parcall frames and ghosts, and the calls that have left choice points. */
  readonly contents = new Pile<Stacked>();
  garbage = NEVER;
  /** When it got a marker of its own. Until then it shares its family's, or puts it off. */
  marked = NEVER;
  family = false;

  constructor(
    readonly born: number,
    goal: Goal,
    readonly agent: number,
    readonly continuation: boolean,
  ) {
    this.goal = new Track(goal);
  }
}

/** A parallel goal and the one call that it consists of are the same thing to the user. */
export function identity(subject: Subject): Subject {
  if (subject.type === 'goal' || subject.holder.type !== 'goal') return subject;
  return subject.holder.steps.length === 1 ? subject.holder : subject;
}
