import type { Recording } from '../model/recording';
import { textAt } from '../model/sentences';
import type { Description } from './format';

function reads(text: string, wanted: string | undefined): boolean {
  return wanted === undefined || text.replace(/\s/g, '') === wanted.replace(/\s/g, '');
}

/** The position of the described event, counting matches from the start of the run. */
export function findStop(recording: Recording, stop: Description): number | undefined {
  let matches = 0;
  for (let at = 0, event; (event = recording.events.get(at)); at++) {
    // A lesson need not know whether a goal ran in place.
    const kind = event.kind === 'answer_in_place' ? 'answer' : event.kind;
    if (kind !== stop.event || (stop.agent ?? event.agent + 1) !== event.agent + 1) continue;
    if (!reads(textAt(recording, at), stop.goal) || !reads('text' in event ? event.text : '', stop.text))
      continue;
    if (++matches === stop.nth) return at;
  }
  return undefined;
}
