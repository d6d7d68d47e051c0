// Which events are worth stopping at.

import type { RecordedEvent } from './entities';
import type { Recording } from './recording';

/** Bookkeeping is shown together with the event before it. */
export type Weight = 'bookkeeping' | 'port' | 'step';

const PORTS = new Set<string | undefined>(['call', 'clause', 'exit', 'retry', 'exhausted', 'cut', 'output']);

export function weightAt(recording: Recording, at: number): Weight {
  // A search for the next step may pass a million of these, so it does not read them.
  if (PORTS.has(recording.events.kindAt(at))) return 'port';
  const event = recording.events.get(at);
  const topic = recording.topics[at];
  switch (event?.kind) {
    case 'alternative':
    case 'section_open':
    case 'withdraw':
    case 'close':
    case 'idle':
    case 'marker':
    case 'join_team':
    case 'effect':
    case 'choice':
    case 'branch':
      return 'bookkeeping';
    case 'park':
      return topic?.type === 'goal' && topic.stateAt(at).phase === 'parked' ? 'step' : 'bookkeeping';
    case 'section_reclaim':
      return topic?.type === 'section' && topic.garbage < at ? 'step' : 'bookkeeping';
    case 'run':
      if (topic?.type !== 'goal' || !topic.slot || isFollowedBy(recording, at, 'trapped'))
        return 'bookkeeping';
      return event.backward && topic.stateAt(at - 1).phase === 'answered' ? 'step' : 'bookkeeping';
    case 'wait':
      return isFollowedBy(recording, at, 'combine') ? 'bookkeeping' : 'step';
    case 'join':
      return recording.events.kindAt(at - 1) === 'combine' ? 'bookkeeping' : 'step';
    case 'kill':
      return event.running ? 'step' : 'bookkeeping';
    case 'answer':
      // Only a team finds an answer of the query before its turn.
      if (event.goal !== 0) return 'step';
      return recording.teams && !isFollowedBy(recording, at, 'solution') ? 'step' : 'bookkeeping';
    case 'fail':
    case 'start':
      return topic?.type === 'goal' && !topic.slot ? 'bookkeeping' : 'step';
    default:
      return 'step';
  }
}

/** Whether the next event, leaving aside a section's opening or end, is of this kind. */
function isFollowedBy({ events }: Recording, at: number, kind: RecordedEvent['kind']): boolean {
  const isMarker = ['section_open', 'section_reclaim'].includes(events.kindAt(at + 1) ?? '');
  return events.kindAt(at + (isMarker ? 2 : 1)) === kind;
}

/** The position to draw for the step at `at`: after the bookkeeping that follows it. */
export function settle(recording: Recording, at: number): number {
  // A killed goal is shown once more, before its section goes.
  if (['kill', 'notice'].includes(recording.events.kindAt(at) ?? '')) return at;
  let settled = at;
  while (settled < recording.last && weightAt(recording, settled + 1) === 'bookkeeping') {
    // An agent's turn to another goal, or to a trapped one, belongs to the step that follows it.
    const isTurn = recording.events.kindAt(settled + 1) === 'run' && at >= 0;
    if (
      isTurn &&
      (recording.topics[settled + 1] !== recording.topics[at] ||
        isFollowedBy(recording, settled + 1, 'trapped'))
    )
      break;
    settled++;
  }
  return settled;
}

/** The nearest step after or before `from`; failing that, the end or the start. */
export function findStep(recording: Recording, from: number, direction: 1 | -1, ports: boolean): number {
  for (let at = from + direction; at >= 0 && at <= recording.last; at += direction) {
    const weight = weightAt(recording, at);
    if (weight === 'step' || (ports && weight === 'port')) return at;
  }
  return direction === 1 ? recording.last : -1;
}

/** The step that position `at` belongs to. */
export function stepAt(recording: Recording, at: number): number {
  return findStep(recording, Math.min(at, recording.last) + 1, -1, true);
}
