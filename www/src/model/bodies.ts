// Where a step belongs in the and-or tree, and what backtracking undoes there.

import type { Id } from 'tandem-prolog';
import type { Agent } from './agent';
import { hasVariables } from './bindings';
import { Branch, type Call, type Goal, type Step } from './entities';
import { NEVER } from './history';
import type { Recording } from './recording';

export function addBranch(call: Call, at: number, line: number, source = at): Branch {
  const previous = call.branches.at(-1);
  if (previous) previous.undone = Math.min(previous.undone, at);
  const branch = new Branch(at, call, source, line);
  call.add(branch);
  call.sharing?.branches.push(branch);
  return branch;
}

/** The body that a new step joins, given the call and the parallel goal that its event names. */
export function holderOf(
  recording: Recording,
  at: number,
  agent: Agent,
  callId: Id,
  goalId: Id,
): Branch | Goal {
  const call = recording.callFor(callId, at, agent) ?? null;
  const goal = recording.goalsById.get(goalId) ?? recording.query;
  let holder: Branch | Goal = goal;
  if (call && call !== goal.call) {
    // A built-in such as findall/3 has no clause to hold the goals that it calls.
    holder = call.branches.at(-1) ?? (agent.lineage.tip = addBranch(call, at, 0, NEVER));
  }
  while (holder.latest?.type === 'conjunction' && holder.latest.inPlace) holder = holder.latest.inPlace;
  return holder;
}

function describe(step: Step): string {
  return `${step.line}:${step.text.replace(/\b_G?\d+/g, '_')}`;
}

/** Whether backtracking has undone a step just like this one, in the same body. */
export function wasTakenBefore(step: Step): boolean {
  const { spent } = step.holder;
  if (spent instanceof Set) return spent.has(describe(step));
  return spent !== null && describe(spent) === describe(step);
}

/** A call without variables counts as repeated only once it enters a clause: `pause(9)` or `nl` computes no answer. */
export function enter(step: Step): void {
  step.repeated =
    step.holder.repeated || (wasTakenBefore(step) && (step.type !== 'call' || hasVariables(step.text)));
  step.holder.add(step);
}

/** Backtracking has gone back to `step`, so whatever followed it in its body is undone. */
export function returnTo(step: Step, at: number): void {
  const { holder } = step;
  while (holder.latest && holder.latest.born > step.born) undo(holder.latest, at);
}

/** Undoes the newest step of its body. */
export function undo(step: Step, at: number): void {
  const { holder } = step;
  if (holder.latest !== step) return;
  step.undone = at;
  const { spent } = holder;
  holder.spent = spent
    ? (spent instanceof Set ? spent : new Set([describe(spent)])).add(describe(step))
    : step;
  holder.latest = step.previous;
}
