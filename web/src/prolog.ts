import { Connection } from './connection.js';
import type { Stats } from './events.js';
import { logDiagnostic } from './logging.js';
import {
  CHECK_RULES,
  checkOptions,
  checkString,
  CONSULT_RULES,
  ENGINE_RULES,
  QUERY_RULES,
  toSettings,
} from './options.js';
import { decodeDiagnostic, Run } from './run.js';
import { Turns } from './turns.js';
import type {
  Answer,
  ConsultOptions,
  Diagnostic,
  Listeners,
  Options,
  Predicate,
  QueryOptions,
  Settings,
} from './types.js';

/** A Prolog engine on workers of its own. Queries and consults take turns, in the order of their start. */
export class Prolog {
  readonly settings: Readonly<Settings>;
  readonly #connection: Connection;
  readonly #listeners: Listeners;
  readonly #turns = new Turns();
  #unnamedTexts = 0;

  private constructor(connection: Connection, settings: Settings, listeners: Listeners) {
    this.settings = Object.freeze(settings);
    this.#connection = connection;
    this.#listeners = listeners;
  }

  static async create(options: Options = {}): Promise<Prolog> {
    const checked = checkOptions(options, ENGINE_RULES);
    const settings = toSettings(checked);
    return new Prolog(await Connection.open(settings), settings, checked);
  }

  /** Loads a program and returns its problems. A clause with an error is skipped. */
  async consult(text: string, options: ConsultOptions = {}): Promise<Diagnostic[]> {
    checkString('program', text);
    const {
      file = `text-${++this.#unnamedTexts}`,
      onDiagnostic = logDiagnostic,
      ...rest
    } = { ...this.#listeners, ...checkOptions(options, CONSULT_RULES) };
    const diagnostics: Diagnostic[] = [];
    const collect = (diagnostic: Diagnostic) => {
      diagnostics.push(diagnostic);
      onDiagnostic(diagnostic);
    };
    const start = () => this.#connection.call('startConsult', file, text);
    const run = new Run(this.#connection, this.#turns, { ...rest, onDiagnostic: collect }, start);
    await run.next();
    await run.return();
    return diagnostics;
  }

  /** The goal's answers, computed on demand. Leaving the loop stops the query and keeps the database. */
  query(goal: string, options: QueryOptions = {}): AsyncIterableIterator<Answer> {
    checkString('goal', goal);
    const merged = { ...this.#listeners, ...checkOptions(options, QUERY_RULES) };
    return new Run(this.#connection, this.#turns, merged, () => this.#connection.call('startQuery', goal));
  }

  /** The syntax errors and singleton variables of a text. It loads nothing, and works while a query runs. */
  async check(text: string, options: { file?: string } = {}): Promise<Diagnostic[]> {
    checkString('program', text);
    const { file = 'text' } = checkOptions(options, CHECK_RULES);
    return (await this.#connection.call('check', file, text)).map(decodeDiagnostic);
  }

  /** The counters of the current or last query. */
  stats(): Promise<Stats> {
    return this.#connection.call('stats');
  }

  /** The built-in and library predicates. */
  async predicates(): Promise<Predicate[]> {
    return (await this.#connection.call('predicates')).map(([name, arity]) => ({ name, arity }));
  }

  /** Puts a file into the engine's in-memory file system. */
  async writeFile(path: string, contents: string | Uint8Array): Promise<void> {
    checkString('path', path);
    const bytes: unknown = typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;
    if (!(bytes instanceof Uint8Array)) throw new TypeError('The contents must be a string or a Uint8Array.');
    await this.#connection.call('writeFile', path, bytes);
  }

  async readFile(path: string): Promise<Uint8Array> {
    checkString('path', path);
    return this.#connection.call('readFile', path);
  }

  /** Ends all workers. Pending and later calls throw an `EngineError`. */
  close(): Promise<void> {
    return this.#connection.close();
  }
}
