import type { Term } from './terms.js';
import type { Position } from './types.js';

/** An exception that the program did not catch, or a syntax error in a query. */
export class PrologError extends Error {
  override readonly name = 'PrologError';

  constructor(
    message: string,
    readonly term: Term,
    readonly position: Position | null,
  ) {
    super(message);
  }
}

/** The program called `halt/0,1`. That ends the query, not the engine. */
export class HaltError extends Error {
  override readonly name = 'HaltError';

  constructor(readonly code: number) {
    super(`The program halted with code ${code}.`);
  }
}

/** The engine could not start, has been closed, or has lost a worker. Create another one. */
export class EngineError extends Error {
  override readonly name = 'EngineError';
}

/** A trace is damaged, or has not the events that an analysis needs. The message begins with the place. */
export class TraceError extends Error {
  override readonly name = 'TraceError';

  constructor(
    reason: string,
    readonly line: number,
    readonly column: number,
  ) {
    super(`Line ${line}, column ${column}: ${reason}.`);
  }
}
