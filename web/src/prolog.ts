import type {
  AnnotateOptions,
  Annotation,
  RecordOptions,
  ScheduleOptions,
  Simulation,
  SpeedupOptions,
  Speedups,
  TaskEvent,
  Trace,
  TraceSource,
} from './analysis.js';
import { Connection } from './connection.js';
import { HaltError, TraceError } from './errors.js';
import type { Stats } from './events.js';
import { logDiagnostic } from './logging.js';
import {
  ANNOTATE_RULES,
  CHECK_RULES,
  checkOptions,
  checkString,
  CONSULT_RULES,
  ENGINE_RULES,
  QUERY_RULES,
  RECORD_RULES,
  SCHEDULE_RULES,
  SIMULATE_RULES,
  SPEEDUP_RULES,
  toSettings,
} from './options.js';
import type { TraceResult } from './protocol.js';
import { decodeDiagnostic, decodeError, Run } from './run.js';
import { assembleTrace, encodeTrace, parseTrace } from './traces.js';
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

const DEFAULT_PROCESSORS = 8;

function unwrap(result: TraceResult): string {
  if ('Ok' in result) return result.Ok;
  throw new TraceError(result.Err.message, result.Err.line, result.Err.column);
}

function toScheduling({
  scheduler = 'andp',
  processors = DEFAULT_PROCESSORS,
  ...delays
}: ScheduleOptions): string {
  return JSON.stringify({ scheduler, processors, delays });
}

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
    const [connection, memory] = await Connection.open(settings, checked.memory === undefined);
    return new Prolog(connection, { ...settings, memory }, checked);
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

  /** Parallelises a program's text, and says what became of each conjunction. It loads nothing. */
  async annotate(text: string, options: AnnotateOptions = {}): Promise<Annotation> {
    checkString('program', text);
    const { query = null } = checkOptions(options, ANNOTATE_RULES);
    const result = await this.#connection.call('annotate', text, query);
    if ('Err' in result) throw decodeError(result.Err);
    return JSON.parse(result.Ok) as Annotation;
  }

  /** Runs a goal, and returns the text of its trace file. The run ends early at the event limit. */
  async record(goal: string, options: RecordOptions = {}): Promise<string> {
    checkString('goal', goal);
    const { answers = 1, ...rest } = { ...this.#listeners, ...checkOptions(options, RECORD_RULES) };
    const { trace: level, agents, lockstep, backtracking } = this.settings;
    if (!level) throw new TypeError("Recording needs an engine with the option 'trace', such as 'tasks'.");
    const pieces: string[] = [];
    const onTraceLines = (lines: string) => {
      pieces.push(lines);
      if (lines.endsWith('"kind":"truncated"}\n')) void run.return();
    };
    const start = () => this.#connection.call('startQuery', goal);
    const run = new Run(this.#connection, this.#turns, { ...rest, onTraceLines }, start);
    try {
      for (let found = 0; found < answers && !(await run.next()).done;) found++;
    } catch (error) {
      if (!(error instanceof HaltError)) throw error;
    }
    await run.return();
    const time_unit = lockstep === null ? 'microseconds' : 'ticks';
    return assembleTrace({ goal, agents, time_unit, level, backtracking }, pieces.join(''));
  }

  /** Checks the text of a trace file, and returns its events. */
  async loadTrace(text: string): Promise<Trace> {
    checkString('trace', text);
    unwrap(await this.#connection.call('checkTrace', encodeTrace(text)));
    return parseTrace(text);
  }

  /** The maximum and ideal speedups of a traced run, with its profile and critical path. */
  async speedups(trace: TraceSource, options: SpeedupOptions = {}): Promise<Speedups> {
    const scheduling = toScheduling(checkOptions(options, SPEEDUP_RULES));
    return JSON.parse(
      unwrap(await this.#connection.call('speedups', encodeTrace(trace), scheduling)),
    ) as Speedups;
  }

  /** When and where each task of a traced run would run. */
  async schedule(trace: TraceSource, options: ScheduleOptions = {}): Promise<Trace<TaskEvent>> {
    const scheduling = toScheduling(checkOptions(options, SCHEDULE_RULES));
    return parseTrace(unwrap(await this.#connection.call('schedule', encodeTrace(trace), scheduling)));
  }

  /** seqback against parback, from a trace of seqback on one agent. */
  async simulate(trace: TraceSource, options: { processors?: number } = {}): Promise<Simulation> {
    const { processors = DEFAULT_PROCESSORS } = checkOptions(options, SIMULATE_RULES);
    return JSON.parse(
      unwrap(await this.#connection.call('simulate', encodeTrace(trace), processors)),
    ) as Simulation;
  }

  /** A trace or a schedule in the Chrome trace format, which Perfetto opens. */
  async chromeTrace(trace: TraceSource): Promise<string> {
    return unwrap(await this.#connection.call('chromeTrace', encodeTrace(trace)));
  }

  /** The paths in the engine's in-memory file system, sorted. */
  async files(): Promise<string[]> {
    return (await this.#connection.call('files')).sort();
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
