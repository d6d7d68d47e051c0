import type { Call, GoalState } from './entities';
import { EventLog } from './log';
import { Tracks } from './tracks';

/**
 * What a recording's entities have too much of to keep in objects of their own. The garbage collector holds up the
 * page for longer the more objects there are, while a few large arrays cost it next to nothing.
 */
export class Archive {
  readonly events = new EventLog();
  readonly states = new Tracks<GoalState>({ phase: 'queued', agent: 0 });
  readonly cursors = new Tracks<Call | null>(null);
  /** For each call, the position of its latest port. */
  readonly ports = new Tracks(-1);
  private readonly knownStates = new Map<string, GoalState>();

  /** A state equal to `state`, which other goals may have too. */
  share(state: GoalState): GoalState {
    if (state.answer !== undefined) return state;
    const key = `${state.phase} ${state.agent} ${state.reason ?? ''}`;
    const known = this.knownStates.get(key);
    if (!known) this.knownStates.set(key, state);
    return known ?? state;
  }
}
