// What the analyses of traces and programs take and give. docs/speedups.md and docs/annotation.md explain them.

import type { TraceEvent } from './events.js';
import type { Backtracking, QueryOptions, TraceLevel } from './types.js';

export type TimeUnit = 'ticks' | 'microseconds';

/** `maximum` has as many processors as it can use, and `recorded` is the run as it happened. */
export type Scheduler = 'maximum' | 'subsets' | 'andp' | 'recorded';

export interface TraceHeader {
  goal: string;
  agents: number;
  time_unit: TimeUnit;
  /** `'schedule'` for a trace of `TaskEvent`s. */
  level: TraceLevel | 'schedule';
  backtracking?: Backtracking;
  /** What made a schedule. */
  scheduler?: Scheduler;
}

/** A goal of the program, as far as a trace knows it. */
export interface Origin {
  /** The goal or its predicate; for the query's own work, the query. */
  text: string;
  /** The line at which the clause with the `&` begins, or 0. */
  line: number;
  /** Which goal of that conjunction it is, from 0. */
  slot: number;
}

/** A sequential task, which occupies `agent` from `time` to `time + length`. */
export interface TaskEvent extends Origin {
  kind: 'task';
  time: number;
  agent: number;
  task: number;
  /** Includes any scheduling delay. */
  length: number;
  /** The tasks that must finish first. */
  follows: number[];
  /** It lies on the critical path. */
  critical: boolean;
}

export interface Trace<Event = TraceEvent | TaskEvent> {
  header: TraceHeader;
  events: Event[];
}

/** A trace, or the text of its file. The text is much cheaper to pass. */
export type TraceSource = Trace | string;

export interface RecordOptions extends QueryOptions {
  /** How many answers to ask for: 1 by default, `Infinity` for all. */
  answers?: number;
}

/** Scheduling delays, in the trace's unit. They occupy a processor but do not count as work. */
export interface Delays {
  /** Before each task that starts a parallel goal or an alternative. */
  forkDelay?: number;
  /** Before each task that goes on after a conjunction. */
  joinDelay?: number;
  /** Keep the delays that the recorded run had. */
  recordedDelays?: boolean;
}

export interface SpeedupOptions extends Delays {
  /** 8 by default. */
  processors?: number;
}

export interface ScheduleOptions extends SpeedupOptions {
  /** `'andp'` by default. */
  scheduler?: Scheduler;
}

export interface Speedups {
  maximum: { speedup: number; processors: number; efficiency: number };
  /** On 1 to `processors` processors. */
  subsets: number[];
  andp: number[];
  tasks: number;
  /** The sum of all tasks' lengths. */
  work: number;
  /** The length of the critical path. */
  span: number;
  time_unit: TimeUnit;
  /** Recording stopped at the event limit, so the figures cover only the start of the run. */
  truncated: boolean;
  /** How much of the critical path each goal takes, largest first; at most 100 goals. */
  critical_path: (Origin & { time: number })[];
  /**
   * The tasks that are active with unlimited processors, from each `time` to the next or to `span`.
   * More than 500 steps are averaged into 500.
   */
  profile: { time: number; parallelism: number }[];
}

/** On 1 to `processors` agents. */
export interface Curve {
  times: number[];
  /** Against Prolog, which is seqback on one agent. */
  speedups: number[];
}

export interface Simulation {
  answers: number;
  time_unit: TimeUnit;
  truncated: boolean;
  /** Without an answer, `first` is the time to fail. */
  seqback: { first: Curve; all: Curve };
  parback: { first: Curve; all: Curve };
}

export interface AnnotateOptions {
  /** The goal that will be run. What is known of its arguments saves run-time tests. */
  query?: string;
}

/** A stretch of the original text: `text.slice(from, to)`. */
export interface TextRange {
  from: number;
  to: number;
}

/**
 * Parallelised: `independent`, or `conditional` on a run-time test.
 * Left alone: the goals are `dependent`, have an `effect`, lie around a `cut`, are too `small`, call something
 * `unknown`, or are in a clause that is `unsupported`, such as a grammar rule.
 */
export type Verdict =
  'independent' | 'conditional' | 'dependent' | 'effect' | 'cut' | 'small' | 'unknown' | 'unsupported';

export interface Decision extends TextRange {
  line: number;
  column: number;
  parallel: boolean;
  verdict: Verdict;
  /** One sentence, without the place. */
  message: string;
}

export interface Annotation {
  /** The parallelised program. Every line keeps its number. */
  text: string;
  /** What turns the original into `text`: in order, not overlapping, each within one line. */
  edits: (TextRange & { insert: string })[];
  /** What became of each conjunction, in the order of the text. */
  decisions: Decision[];
}
