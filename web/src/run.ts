import type { Connection } from './connection.js';
import { HaltError, PrologError } from './errors.js';
import type { TraceEvent } from './events.js';
import { ConsoleOutput, logDiagnostic } from './logging.js';
import type { EncodedAnswer, EncodedDiagnostic, EncodedError, Progress } from './protocol.js';
import { decodeTerm, type Term } from './terms.js';
import { parseLines } from './traces.js';
import type { Turn, Turns } from './turns.js';
import type { Answer, Diagnostic, QueryOptions } from './types.js';

const EVICTED =
  'This query was stopped, because it rested at an answer while another call waited for the engine. ' +
  "An engine runs one query at a time: collect a query's answers before starting another from its loop.";

/** The reason with which a run ends when nothing went wrong. */
const FINISHED = new DOMException('The query has ended.', 'AbortError');

export function decodeDiagnostic({ term, ...rest }: EncodedDiagnostic): Diagnostic {
  return { ...rest, term: term === null ? null : decodeTerm(term) };
}

export function decodeError({ message, term, position }: EncodedError): PrologError {
  return new PrologError(message, decodeTerm(term), position);
}

function decodeAnswer({ text, bindings, residual_goals, more }: EncodedAnswer): Answer {
  let decoded: Record<string, Term> | undefined;
  let goals: Term[] | undefined;
  return {
    text,
    get bindings() {
      return (decoded ??= Object.fromEntries(bindings.map(([name, term]) => [name, decodeTerm(term)])));
    },
    get residualGoals() {
      return (goals ??= residual_goals.map(decodeTerm));
    },
    more,
  };
}

interface RunOptions extends QueryOptions {
  /** The next events, as lines of a trace file. */
  onTraceLines?: (lines: string) => void;
}

/** One query or consult, from its wait for the engine to its end. */
export class Run implements AsyncIterableIterator<Answer> {
  readonly #connection: Connection;
  readonly #turns: Turns;
  readonly #options: RunOptions;
  readonly #answers: AsyncGenerator<Answer, undefined>;
  readonly #end = new AbortController();
  readonly #console = new ConsoleOutput();

  /** `start` asks the engine to begin, once it is free. */
  constructor(connection: Connection, turns: Turns, options: RunOptions, start: () => Promise<void>) {
    this.#connection = connection;
    this.#turns = turns;
    this.#options = options;
    this.#answers = this.#generate(start);
  }

  [Symbol.asyncIterator](): this {
    return this;
  }

  next(): Promise<IteratorResult<Answer, undefined>> {
    return this.#answers.next();
  }

  /** A generator's own `return` would wait behind a pending `next`, which may never end. */
  return(): Promise<IteratorResult<Answer, undefined>> {
    this.#end.abort(FINISHED);
    return this.#answers.return(undefined);
  }

  async *#generate(start: () => Promise<void>): AsyncGenerator<Answer, undefined> {
    try {
      this.#endWith(this.#connection.ended);
      if (this.#options.signal) this.#endWith(this.#options.signal);
      const turn = await this.#takeTurn();
      await this.#unlessEnded(start);
      for (let answer; (answer = await this.#nextAnswer());) {
        // The last answer frees the engine at once, so the loop's body may use it.
        if (!answer.more) this.#end.abort(FINISHED);
        this.#turns.setResting(turn, true);
        yield answer;
        this.#turns.setResting(turn, false);
      }
    } catch (error) {
      if (error !== FINISHED) throw error;
    } finally {
      this.#end.abort(FINISHED);
    }
  }

  #endWith(cause: AbortSignal): void {
    cause.throwIfAborted();
    cause.addEventListener('abort', () => this.#end.abort(cause.reason), { signal: this.#end.signal });
  }

  #takeTurn(): Promise<Turn> {
    return this.#unlessEnded(
      () =>
        new Promise((resolve) => {
          let begun = false;
          const turn: Turn = {
            begin() {
              begun = true;
              resolve(turn);
            },
            evict: () => this.#end.abort(new Error(EVICTED)),
          };
          this.#end.signal.addEventListener('abort', () => {
            // The worker serves requests in order, so the next turn need not wait for this reply.
            if (begun) this.#connection.call('stop').catch(() => undefined);
            this.#console.flush();
            this.#turns.leave(turn);
          });
          this.#turns.join(turn);
        }),
    );
  }

  /** Once the run has ended, the engine is another's: no action starts, and none is waited for. */
  async #unlessEnded<T>(action: () => T | Promise<T>): Promise<T> {
    const { signal } = this.#end;
    signal.throwIfAborted();
    let onEnd!: () => void;
    const ended = new Promise<never>((_, reject) => (onEnd = () => reject(signal.reason as Error)));
    signal.addEventListener('abort', onEnd);
    try {
      const result = await Promise.race([ended, (async () => action())()]);
      signal.throwIfAborted();
      return result;
    } finally {
      signal.removeEventListener('abort', onEnd);
    }
  }

  async #nextAnswer(): Promise<Answer | undefined> {
    const withReadings = this.#options.onGauges !== undefined;
    for (;;) {
      const progress = await this.#unlessEnded(() => this.#connection.call('step', withReadings));
      this.#deliver(progress);
      const { outcome } = progress;
      switch (outcome.kind) {
        case 'running':
          break;
        case 'needs_input':
          await this.#supplyInput();
          break;
        case 'answer':
          return decodeAnswer(outcome);
        case 'done':
          return undefined;
        case 'error':
          throw decodeError(outcome);
        case 'halted':
          throw new HaltError(outcome.code);
      }
    }
  }

  /** Any listener may abort the run, and none is called after that. */
  #deliver({ reports, events, readings }: Progress): void {
    const {
      onOutput = this.#console.write,
      onDiagnostic = logDiagnostic,
      onEvents,
      onGauges,
    } = this.#options;
    const { signal } = this.#end;
    for (const report of reports) {
      if (report.kind === 'diagnostic') onDiagnostic(decodeDiagnostic(report.diagnostic));
      else onOutput(report.text, report.kind);
      signal.throwIfAborted();
    }
    if (events !== null) {
      onEvents?.(parseLines<TraceEvent>(events));
      this.#options.onTraceLines?.(events);
    }
    signal.throwIfAborted();
    if (readings) onGauges?.(...readings);
    signal.throwIfAborted();
  }

  async #supplyInput(): Promise<void> {
    const input: unknown = (await this.#unlessEnded(() => this.#options.onInput?.(this.#end.signal))) ?? null;
    if (input !== null && typeof input !== 'string')
      throw new TypeError('onInput must give a string or null.');
    await this.#unlessEnded(() => this.#connection.call('supplyInput', input));
  }
}
