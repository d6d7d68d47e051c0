export type * from './analysis.js';
export { EngineError, HaltError, PrologError, TraceError } from './errors.js';
export type { Copying, Gauges, Id, Need, Stats, TraceEvent, WaitReason } from './events.js';
export { Prolog } from './prolog.js';
export type { Term } from './terms.js';
export { formatTrace, speedupsCsv } from './traces.js';
export type * from './types.js';
