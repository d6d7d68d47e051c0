// Indexes the ports of the user's calls.

import type { TraceEvent } from 'tandem-prolog';
import type { Agent } from './agent';
import { addBranch, enter, holderOf, returnTo, undo, wasTakenBefore } from './bodies';
import { Call, type EventOf } from './entities';
import type { Recording } from './recording';
import { addToTopSection, dropChoicePointsAfter, leaveSection } from './sections';

export function indexPort(
  recording: Recording,
  event: TraceEvent,
  at: number,
  agent: Agent,
): Call | undefined {
  if (event.kind === 'call') return indexCall(recording, event, at, agent);
  if (!('call' in event) || event.kind === 'fork' || event.kind === 'publish' || event.kind === 'take')
    return undefined;
  const call = recording.callFor(event.call, at, agent);
  if (event.kind !== 'alternative' && event.kind !== 'retry') agent.taken = null;
  if (event.kind === 'unmet') {
    const reason = 'the condition before => failed';
    recording.noteSequenced({ born: at, line: event.line, head: call?.text, goals: [], slot: 1, reason });
  }
  if (event.kind === 'alternative') leaveArm(recording, event, at, agent);
  if (event.kind === 'cut') dropChoicePointsAfter(agent, call ?? recording.query, at);
  if (!call) return undefined;

  switch (event.kind) {
    case 'unmet':
    case 'alternative':
      return call;
    case 'cut':
      call.openCalls = 0;
      return call;
    case 'clause':
      if (!call.repeated && call.branches.length === 0 && wasTakenBefore(call)) {
        call.repeated = true;
        recording.repeatedCalls.push(at);
      }
      agent.lineage.tip = addBranch(call, at, event.line);
      call.openCalls = 0;
      focus(agent, call, at, event.time);
      break;
    case 'exit':
      call.firstExit = Math.min(call.firstExit, at);
      if (!call.branches[0]?.line) agent.lineage.tip = addBranch(call, at, 0);
      if (!event.more) dropChoicePointsAfter(agent, call, at);
      else if (call.openCalls === 0) {
        addToTopSection(agent, call, at);
        recording.choicePoints.push(at);
      }
      if (event.more && call.parent) call.parent.openCalls++;
      focusCaller(
        agent,
        call,
        at,
        event.time,
        call.firstExit < at && !call.goal.slot ? 'forward' : undefined,
      );
      break;
    case 'retry':
      returnTo(call, at);
      leaveSection(call, at);
      if (call.parent?.openCalls) call.parent.openCalls--;
      focus(agent, call, at, event.time, call.goal.slot ? undefined : 'backward');
      break;
    case 'exhausted':
      returnTo(call, at);
      undo(call, at);
      leaveSection(call, at);
      dropChoicePointsAfter(agent, call, at);
      agent.lineage.tip = call.after;
      focusCaller(agent, call, at, event.time);
      break;
  }
  call.addPort(at);
  if (recording.teams) agent.lineage.place.set(at, agent.lineage.tip);
  if (event.kind !== 'clause') recording.ports.push(at);
  return call;
}

/** Undoes the arm of a disjunction that backtracking has left. */
function leaveArm(recording: Recording, event: EventOf<'alternative'>, at: number, agent: Agent): void {
  const holder = holderOf(recording, at, agent, event.call, event.goal);
  for (let step = holder.latest; step && step.id > event.after; step = holder.latest) {
    undo(step, at);
    if (step.type === 'call') agent.lineage.tip = step.after;
  }
  // The arm that a team leaves by taking a public choice point may be another team's.
  const { taken } = agent;
  const first = taken?.body.steps.find((step) => step.type === 'call' && step.id > event.after);
  if (taken) agent.lineage.tip = first?.type === 'call' ? first.after : taken.tip;
  agent.taken = null;
}

function indexCall(recording: Recording, event: EventOf<'call'>, at: number, agent: Agent): Call {
  const holder = holderOf(recording, at, agent, event.parent, event.goal);
  const call = new Call(at, event.call, at, event.line, holder, agent.lineage.tip);
  enter(call);
  if (!call.after) recording.firstCalls.push(call);
  else call.after.addNext(call);
  recording.callsById.set(event.call, call);
  recording.ports.push(at);
  if (recording.teams) agent.lineage.place.set(at, call);
  if (call.repeated) recording.repeatedCalls.push(at);
  if (!agent.running.latest) agent.running.set(at, call.goal);
  // A goal called again after backtracking runs forward, even inside a call that is being retried.
  focus(agent, call, at, event.time, holder.spent && !call.goal.slot ? 'forward' : undefined);
  return call;
}

/** The timeline names the parallel goal if there is one, and otherwise the nearest call that has clauses. */
function focus(agent: Agent, call: Call, at: number, time: number, direction?: 'forward' | 'backward'): void {
  agent.running.latest?.moveCursor(at, call);
  const named = call.branches[0]?.line ? call : (call.parent ?? call);
  agent.work(at, time, call.goal.slot ? call.goal : named, call.repeated, direction);
}

function focusCaller(agent: Agent, call: Call, at: number, time: number, direction?: 'forward'): void {
  if (call.holder.type === 'branch') {
    focus(agent, call.holder.call, at, time, direction);
  } else {
    agent.running.latest?.moveCursor(at, null);
    agent.work(at, time, call.holder, call.holder.repeated, direction);
  }
}
