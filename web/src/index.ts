export { EngineError, HaltError, PrologError } from './errors.js';
export type { Gauges, Id, Need, Stats, TraceEvent, WaitReason } from './events.js';
export { Prolog } from './prolog.js';
export type { Term } from './terms.js';
export type * from './types.js';
