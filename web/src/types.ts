import type { Gauges, Stats, TraceEvent } from './events.js';
import type { Term } from './terms.js';

export type Backtracking = 'seqback' | 'parback';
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
  /** Strict ISO. */
  iso?: boolean;
  /** The budget for all stacks, in bytes or as in `'512M'`; 1G by default. */
  memory?: number | string;
  /** `'shared'` records only goals that are offered or memoed, and is cheap. `true` means `'all'`. */
  trace?: boolean | 'shared' | 'all';
}

/** The options in force. */
export interface Settings {
  agents: number;
  backtracking: Backtracking;
  sequential: boolean;
  /** The seed, or `null` on threads. */
  lockstep: number | null;
  iso: boolean;
  memory: number;
  trace: false | 'shared' | 'all';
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
