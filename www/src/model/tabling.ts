// A tabled predicate asks its table, which runs the program's clauses under another name. Students see neither name.

import type { TraceEvent } from 'tandem-prolog';
import type { Recording } from './recording';

export const TABLE_OF = 'table of ';

export function renameTabled(recording: Recording, event: TraceEvent): void {
  if (!('text' in event) || event.kind === 'output' || !event.text.includes(" tabled'")) return;
  const text = event.text.replace(/'([^']+) tabled'/, '$1');
  const asked = /^'\$tabled'\((.*?)(?:,\s*\w+(?:\(.*\))?)?\)$/s.exec(text)?.[1];
  // The caller has the user's names for the variables.
  const caller = event.kind === 'call' ? recording.callsById.get(event.parent) : undefined;
  event.text = asked === undefined ? text : TABLE_OF + (caller?.text ?? asked);
}
