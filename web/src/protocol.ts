// The messages between the page and its workers; web/rust/wire.rs has the same types.

import type { Gauges, Stats } from './events.js';
import type { EncodedTerm } from './terms.js';
import type { Channel, Diagnostic, Position, Settings } from './types.js';

export type EncodedDiagnostic = Omit<Diagnostic, 'term'> & { term: EncodedTerm | null };

export type Report = { kind: Channel; text: string } | { kind: 'diagnostic'; diagnostic: EncodedDiagnostic };

export interface EncodedAnswer {
  kind: 'answer';
  text: string;
  bindings: [name: string, term: EncodedTerm][];
  residual_goals: EncodedTerm[];
  more: boolean;
}

export interface EncodedError {
  kind: 'error';
  message: string;
  term: EncodedTerm;
  position: Position | null;
}

/** Rust's `Result`, with text or JSON on success. */
export type Result<Error> = { Ok: string } | { Err: Error };
export type TraceResult = Result<{ line: number; column: number; message: string }>;

export type Outcome =
  | { kind: 'running' }
  | { kind: 'needs_input' }
  | EncodedAnswer
  | { kind: 'done' }
  | EncodedError
  | { kind: 'halted'; code: number };

export interface Progress {
  reports: Report[];
  /** `TraceEvent`s as JSON lines. */
  events: string | null;
  readings: [Gauges[], Stats] | null;
  outcome: Outcome;
}

/** What the engine's worker does on request. It replies to each request, in order. */
export interface Methods {
  startQuery(goal: string): void;
  startConsult(file: string, text: string): void;
  step(withReadings: boolean): Progress;
  supplyInput(text: string | null): void;
  stop(): void;
  check(file: string, text: string): EncodedDiagnostic[];
  stats(): Stats;
  predicates(): [name: string, arity: number][];
  checkTrace(trace: Uint8Array): TraceResult;
  speedups(trace: Uint8Array, scheduling: string): TraceResult;
  schedule(trace: Uint8Array, scheduling: string): TraceResult;
  chromeTrace(trace: Uint8Array): TraceResult;
  simulate(trace: Uint8Array, processors: number): TraceResult;
  annotate(text: string, query: string | null): Result<EncodedError>;
  files(): string[];
  readFile(path: string): Uint8Array;
  writeFile(path: string, bytes: Uint8Array): void;
}

export interface Request {
  method: keyof Methods;
  args: unknown[];
}

/** What a worker needs to join wasm-bindgen-rayon's pool. */
export interface Pool {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  receiver: number;
}

/**
 * `refused` fails one request; `fatal`, which any worker may send at any time, ends the engine. At the start, the
 * page passes `pool` on to each agent's worker, and tells the engine's when all have `joined`. It is the go-between
 * because Firefox sometimes cannot deliver a module or a memory through a `MessageChannel`.
 */
export type Reply =
  { value: unknown } | { refused: string } | { fatal: string } | { pool: Pool } | { joined: true };

/** A worker's first message, to which the engine's replies with its memory budget. */
export type Role =
  | { role: 'engine'; module: WebAssembly.Module; settings: Settings; mayShrink: boolean; threads: number }
  | ({ role: 'agent' } & Pool);
