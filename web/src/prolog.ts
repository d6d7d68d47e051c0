import type { Stats } from './events.js';
import type {
  Answer,
  ConsultOptions,
  Diagnostic,
  Options,
  Predicate,
  QueryOptions,
  Settings,
} from './types.js';

/** A Prolog engine on workers of its own. Queries and consults take turns, in the order of their start. */
export declare class Prolog {
  private constructor();
  static create(options?: Options): Promise<Prolog>;
  readonly settings: Readonly<Settings>;
  /** Loads a program and returns its problems. A clause with an error is skipped. */
  consult(text: string, options?: ConsultOptions): Promise<Diagnostic[]>;
  /** The goal's answers, computed on demand. Leaving the loop stops the query and keeps the database. */
  query(goal: string, options?: QueryOptions): AsyncIterableIterator<Answer>;
  /** The syntax errors and singleton variables of a text. It loads nothing, and works while a query runs. */
  check(text: string, options?: { file?: string }): Promise<Diagnostic[]>;
  /** The counters of the current or last query. */
  stats(): Promise<Stats>;
  /** The built-in and library predicates. */
  predicates(): Promise<Predicate[]>;
  /** Puts a file into the engine's in-memory file system. */
  writeFile(path: string, contents: string | Uint8Array): Promise<void>;
  readFile(path: string): Promise<Uint8Array>;
  /** Ends all workers. Pending and later calls throw an `EngineError`. */
  close(): Promise<void>;
}
