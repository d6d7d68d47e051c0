// Trace files and CSV as text. docs/trace-format.md describes the format; the engine checks it.

import type { Simulation, Speedups, Trace, TraceHeader, TraceSource } from './analysis.js';

const FORMAT = { format: 'tandem-trace', version: 1 };

export function parseLines<T>(lines: string): T[] {
  return lines
    .split('\n')
    .filter((line) => line.trim() !== '')
    .map((line) => JSON.parse(line.trim()) as T);
}

/** `lines` holds the events, and each ends in a newline. */
export function assembleTrace(header: TraceHeader, lines: string): string {
  let events = 0;
  for (let at = lines.indexOf('\n'); at >= 0; at = lines.indexOf('\n', at + 1)) events++;
  const [last] = parseLines<{ time: number }>(lines.slice(lines.lastIndexOf('\n', lines.length - 2) + 1));
  const end = { time: last?.time ?? 0, agent: 0, kind: 'end', events };
  return `${JSON.stringify({ ...FORMAT, ...header })}\n${lines}${JSON.stringify(end)}\n`;
}

/** The text of a trace's file. */
export function formatTrace(trace: TraceSource): string {
  if (typeof trace === 'string') return trace;
  if (!Array.isArray((trace as Partial<Trace> | null | undefined)?.events)) {
    throw new TypeError('A trace must be the text of its file, or an object with a header and events.');
  }
  return assembleTrace(trace.header, trace.events.map((event) => `${JSON.stringify(event)}\n`).join(''));
}

/** For the engine. wasm-bindgen would copy a string into shared memory one character at a time. */
export function encodeTrace(trace: TraceSource): Uint8Array {
  return new TextEncoder().encode(formatTrace(trace));
}

/** The text has been checked. */
export function parseTrace<Event>(text: string): Trace<Event> {
  const [header, ...events] = parseLines<unknown>(text).slice(0, -1);
  return { header: header as TraceHeader, events: events as Event[] };
}

/** A row for each number of processors. */
export function speedupsCsv({ maximum, subsets, andp }: Speedups, simulation?: Simulation): string {
  const columns = {
    maximum: andp.map(() => maximum.speedup),
    subsets,
    andp,
    ...(simulation && {
      seqback_first: simulation.seqback.first.speedups,
      parback_first: simulation.parback.first.speedups,
      seqback_all: simulation.seqback.all.speedups,
      parback_all: simulation.parback.all.speedups,
    }),
  };
  const rows = andp.map((_, row) => [
    row + 1,
    ...Object.values(columns).map((speedups) => speedups[row]?.toFixed(4) ?? ''),
  ]);
  return [['processors', ...Object.keys(columns)], ...rows].map((row) => `${row.join()}\n`).join('');
}
