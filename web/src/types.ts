import type { Gauges, Stats, TraceEvent } from './events.js';
import type { Term } from './terms.js';

export type Backtracking = 'seqback' | 'parback';
export type Kill = 'lazy' | 'eager';
export type Optimisation = 'lpco' | 'shallow' | 'processor-determinacy' | 'families' | 'incremental-copying';
/** Goals that are offered or memoed; every conjunction; that and every choice point; or every conjunction and call. */
export type TraceLevel = 'shared' | 'tasks' | 'choices' | 'all';
export type Channel = 'output' | 'error';

/** A place in a source text. Lines and columns count from 1, and columns count code points. */
export interface Position {
  file: string;
  line: number;
  column: number;
}

/** A problem that does not end the query or the loading, such as a syntax error in one clause. */
export interface Diagnostic {
  severity: 'warning' | 'error';
  /** In words, without the position. */
  message: string;
  position: Position | null;
  /** For an error, its Prolog term. */
  term: Term | null;
}

export interface Answer {
  /** As the top level prints it, with no full stop. */
  readonly text: string;
  /** By variable name. */
  readonly bindings: Record<string, Term>;
  /** The constraints and suspended goals that are left on the variables. */
  readonly residualGoals: Term[];
  /** False if this is known to be the last answer. */
  readonly more: boolean;
}

export interface Predicate {
  name: string;
  arity: number;
}

/** What a program reports as it runs. All that precedes an answer or an error is delivered before it. */
export interface Listeners {
  /** Text that the program writes, in pieces of any size. By default it goes to the console. */
  onOutput?: (text: string, channel: Channel) => void;
  /** By default diagnostics go to the console. */
  onDiagnostic?: (diagnostic: Diagnostic) => void;
  /**
   * Supplies more of standard input, newline included, or `null` for its end, which is the default.
   * `signal` is aborted if the query stops first.
   */
  onInput?: (signal: AbortSignal) => string | null | Promise<string | null>;
  /** The next events, in order. It needs the `trace` option. */
  onEvents?: (events: TraceEvent[]) => void;
  /** Each agent's gauges and the counters, some thirty times a second and at each answer. */
  onGauges?: (gauges: Gauges[], stats: Stats) => void;
}

export interface Options extends Listeners {
  /** From 1 to 64; by default the cores, at most 8. */
  agents?: number;
  backtracking?: Backtracking;
  /** Compile `&` as plain sequence. */
  sequential?: boolean;
  /** The seed of the deterministic driver, which runs all agents on one worker. */
  lockstep?: number;
  /** Share alternatives between teams of agents. */
  orParallel?: boolean;
  /** Divide the agents into this many teams, which implies `orParallel`. Otherwise they regroup by themselves. */
  teams?: number;
  /** Annotate programs with `&` while loading them. */
  autoParallel?: boolean;
  /** Optimisations to turn off, as a list or with commas between them. */
  without?: readonly Optimisation[] | string;
  /** How a failure reaches its siblings; `'eager'` by default. */
  kill?: Kill;
  /** Strict ISO. */
  iso?: boolean;
  /** The budget for all stacks, in bytes or as in `'512M'`; by default 1G, or what the browser grants. */
  memory?: number | string;
  /** Which events are recorded. `true` means `'all'`, which is much slower than the others. */
  trace?: boolean | TraceLevel;
  /** Recording stops after this many events in one query; 2,000,000 by default. */
  eventLimit?: number;
}

/** The options in force. */
export interface Settings {
  agents: number;
  backtracking: Backtracking;
  sequential: boolean;
  /** The seed, or `null` on threads. */
  lockstep: number | null;
  orParallel: boolean;
  teams: number | null;
  autoParallel: boolean;
  without: readonly Optimisation[];
  kill: Kill;
  iso: boolean;
  memory: number;
  trace: false | TraceLevel;
  eventLimit: number;
  /** True if lockstep stands in for threads, because the page is not cross-origin isolated. */
  fallback: boolean;
}

/** A listener given here replaces the engine's own for this call. */
export interface QueryOptions extends Listeners {
  /** Aborting it stops the call, which then throws the signal's reason. */
  signal?: AbortSignal;
}

export interface ConsultOptions extends QueryOptions {
  /** Names the text in positions. Consulting the same name again replaces that file's clauses. */
  file?: string;
}
