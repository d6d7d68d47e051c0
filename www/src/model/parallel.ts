// Indexes the lives of parallel conjunctions and their goals.

import type { TraceEvent } from 'tandem-prolog';
import { AT_WORK, PHASES, type Agent } from './agent';
import { enter, holderOf, returnTo } from './bodies';
import { Conjunction, Goal, type Phase, type Slot } from './entities';
import { NEVER } from './history';
import type { Recording } from './recording';
import { addToTopSection, dropGhost, leaveSection, splitSection } from './sections';

type ConjunctionEvent = Extract<TraceEvent, { conjunction: number }>;
type SlotEvent = Extract<ConjunctionEvent, { slot: number }>;
type GoalEvent = Extract<TraceEvent, { goal: number }>;

const ENDED: readonly Phase[] = ['failed', 'killed', 'discarded'];

export function indexParallelEvent(
  recording: Recording,
  event: TraceEvent,
  at: number,
  agent: Agent,
): Goal | Conjunction | undefined {
  if (event.kind === 'idle') {
    turnTo(agent, null, at);
    agent.turnTo(at, event.time, 'idle', null, false);
    return undefined;
  }
  if ('conjunction' in event) return indexConjunctionEvent(recording, event, at, agent);
  if (!('goal' in event) || event.kind === 'section_open' || event.kind === 'prune') return undefined;
  // Whichever team finds an answer reports it as the query's.
  const isSolution = event.kind === 'answer' && event.goal === 0;
  const goal = isSolution ? agent.lineage.goal : recording.goalsById.get(event.goal);
  if (goal) indexGoalEvent(recording, event, at, agent, goal);
  return goal;
}

function indexConjunctionEvent(
  recording: Recording,
  event: ConjunctionEvent,
  at: number,
  agent: Agent,
): Goal | Conjunction | undefined {
  if (event.kind === 'fork') {
    const holder = holderOf(recording, at, agent, event.call, event.owner);
    const conjunction = new Conjunction(at, event.conjunction, event.goals, event.line, holder);
    enter(conjunction);
    if (holder.call) holder.call.openCalls++;
    recording.conjunctions.push(conjunction);
    recording.conjunctionsById.set(event.conjunction, conjunction);
    const joined = event.joins === null ? undefined : recording.conjunctionFor(event.joins, at, agent);
    conjunction.host = joined?.host ?? joined ?? null;
    if (conjunction.host) (conjunction.host.guests ??= []).push(conjunction);
    else addToTopSection(agent, conjunction, at);
    return conjunction;
  }
  const conjunction = recording.conjunctionFor(event.conjunction, at, agent);
  if (!conjunction) return undefined;
  if ('slot' in event) {
    const slot = conjunction.slots[event.slot];
    return (slot && indexSlotEvent(recording, event, at, agent, slot)) ?? conjunction;
  }

  conjunction.inPlace = null;
  if (conjunction.ghost && event.kind !== 'join') leaveSection(conjunction.ghost, at);
  if (event.kind === 'close') {
    conjunction.closed = at;
    if (conjunction.holder.call?.openCalls) conjunction.holder.call.openCalls--;
    leaveSection(conjunction, at);
    for (const slot of conjunction.slots) abandon(slot.runs.at(-1), at);
  } else if (event.kind === 'combine') {
    returnTo(conjunction, at);
    addCombination(conjunction, event.answers, at);
    conjunction.combined = true;
    conjunction.ghost = { type: 'ghost', born: at, conjunction, section: null };
    addToTopSection(agent, conjunction.ghost, at);
    for (const { runs, answers, index } of conjunction.slots) {
      const goal = runs.at(-1);
      const answer = answers[event.answers[index] ?? 0]?.text;
      if (goal && goal.state.answer !== answer) goal.update(at, { answer });
    }
  } else {
    const answers = conjunction.slots.map((slot) => slot.runs.at(-1)?.answer ?? 0);
    if (!conjunction.combined) addCombination(conjunction, answers, at);
    recording.hasCombined ||= conjunction.combinations.length > 1;
    conjunction.combined = false;
    const { goal } = conjunction;
    agent.work(at, event.time, goal, goal.repeated, 'forward');
  }
  return conjunction;
}

function indexSlotEvent(
  recording: Recording,
  event: SlotEvent,
  at: number,
  agent: Agent,
  slot: Slot,
): Goal | undefined {
  const { conjunction } = slot;
  let goal = slot.runs.at(-1);
  switch (event.kind) {
    case 'dependent':
      slot.shares ??= { born: at, variable: event.variable };
      noteSequenced(recording, at, slot, `the goals share the variable ${event.variable}`);
      return undefined;
    case 'offer':
      goal = newRun(slot, at, agent);
      recording.goalsById.set(event.goal, goal);
      agent.queue.add(at, goal);
      return goal;
    case 'run_in_place':
      goal = newRun(slot, at, agent);
      start(goal, at, agent);
      conjunction.inPlace = goal;
      agent.work(at, event.time, goal, goal.repeated, 'forward');
      return goal;
    case 'answer_in_place':
      conjunction.inPlace = null;
      if (goal) addAnswer(goal, event.text, event.more, at);
      return goal;
    case 'split':
      // Where calls are not traced, this is the first that is heard of the goal.
      if (!goal) start((goal = newRun(slot, at, agent)), conjunction.born, agent);
      conjunction.inPlace = null;
      recording.goalsById.set(event.goal, goal);
      splitSection(recording, event, at, goal);
      return goal;
    case 'redo':
      returnTo(conjunction, at);
      for (const right of conjunction.slots.slice(slot.index + 1)) abandon(right.runs.at(-1), at, true);
      conjunction.inPlace = null;
      if (goal?.state.phase === 'finished') {
        goal.update(at, { phase: 'failed', answer: undefined });
      } else if (goal?.inPlace) {
        conjunction.inPlace = goal;
        goal.update(at, { phase: 'backtracking', answer: undefined });
        agent.work(at, event.time, goal, goal.repeated, 'backward');
      }
      return goal;
    case 'inside_failure':
      goal?.update(at, { phase: 'failed', answer: undefined });
      return goal;
  }
}

function indexGoalEvent(recording: Recording, event: GoalEvent, at: number, agent: Agent, goal: Goal): void {
  const dequeue = () => recording.agents[goal.state.agent]?.queue.remove(at, goal);
  switch (event.kind) {
    case 'withdraw':
      dequeue();
      break;
    case 'start':
      dequeue();
      start(goal, at, agent);
      goal.inPlace = false;
      if (event.owner !== agent.index) recording.steals.push(at);
      turnTo(agent, goal, at);
      agent.turnTo(at, event.time, 'forward', goal, goal.repeated);
      break;
    case 'run': {
      const speculative = event.need === 'speculative';
      // A goal that has waited for its own parallel goals goes forward with their answers.
      const { phase, reason } = goal.state;
      const backward = event.backward && !(phase === 'waiting' && reason === 'answer');
      const activity = speculative ? 'speculative' : backward ? 'backward' : 'forward';
      turnTo(agent, goal, at);
      goal.update(at, { phase: PHASES[activity], agent: agent.index, answer: undefined, reason: undefined });
      agent.turnTo(at, event.time, activity, goal, goal.repeated);
      break;
    }
    case 'promote': {
      const worker = recording.agents[goal.state.agent];
      if (worker?.running.latest !== goal || goal.state.phase !== 'speculative') break;
      goal.update(at, { phase: goal.found ? 'backtracking' : 'running' });
      worker.turnTo(at, event.time, goal.found ? 'backward' : 'forward', goal, goal.repeated);
      break;
    }
    case 'answer':
      addAnswer(goal, event.text, event.more, at);
      if (!goal.slot) recording.noteFound(agent.lineage, event.text, at);
      break;
    case 'memo': {
      const answer = goal.slot?.answers[event.index];
      if (answer) answer.memoed = at;
      recording.memos.push(at);
      break;
    }
    case 'fail':
      goal.update(at, { phase: 'failed', answer: undefined });
      break;
    case 'raise':
      goal.update(at, { phase: 'raised', answer: undefined });
      break;
    case 'kill':
      dequeue();
      // A goal that is only marked runs on until its agent notices.
      if (!event.running) abandon(goal, at);
      else if (event.message) kill(goal, at);
      break;
    case 'notice':
      kill(goal, at);
      break;
    case 'handover':
      goal.update(at, { phase: 'finished' });
      break;
    case 'suspend':
      goal.update(at, { phase: 'suspended', answer: undefined });
      break;
    case 'resume':
      goal.update(at, { phase: 'waiting' });
      break;
    case 'wait':
      dropGhost(agent, goal, at);
      goal.update(at, { phase: 'waiting', reason: event.reason });
      if (event.reason === 'effect' && goal.slot) {
        noteSequenced(
          recording,
          at,
          goal.slot,
          `${goal.text} has an effect, which waited for the goals to its left`,
        );
      }
      break;
    case 'trapped':
      goal.update(at, { phase: 'trapped' });
      recording.traps.push(at);
      break;
    default:
  }
}

function noteSequenced(
  recording: Recording,
  born: number,
  { conjunction, index }: Slot,
  reason: string,
): void {
  const { line, holder, slots } = conjunction;
  const goals = slots.map(({ text }) => text);
  recording.noteSequenced({ born, line, head: holder.call?.text, goals, slot: Math.max(1, index), reason });
}

/** A goal that was offered and taken back is still the same run. */
function newRun(slot: Slot, at: number, agent: Agent): Goal {
  const previous = slot.runs.at(-1);
  if (previous?.started === NEVER && previous.undone === NEVER) return previous;
  abandon(previous, at, true);
  const goal = new Goal(slot.conjunction.goal.archive, at, slot.text, slot, {
    phase: 'queued',
    agent: agent.index,
  });
  goal.repeated ||= !slot.shares && slot.answers.length > 0;
  slot.addRun(goal);
  return goal;
}

function start(goal: Goal, at: number, agent: Agent): void {
  goal.started = at;
  goal.update(at, { phase: 'running', agent: agent.index });
}

/** The run is over. Its answer stands, unless it is `undone`. */
function abandon(goal: Goal | undefined, at: number, undone = false): void {
  if (!goal) return;
  const { phase } = goal.state;
  const answered = phase === 'answered' || phase === 'finished';
  if (answered && !undone) {
    if (phase === 'answered') goal.update(at, { phase: 'finished' });
    return;
  }
  goal.undone = Math.min(goal.undone, at);
  if (!ENDED.includes(phase)) goal.update(at, { phase: 'discarded', answer: undefined });
}

function kill(goal: Goal, at: number): void {
  goal.update(at, { phase: 'killed', answer: undefined });
  abandon(goal, at);
}

function turnTo(agent: Agent, goal: Goal | null, at: number): void {
  const previous = agent.running.latest;
  if (previous && previous !== goal && AT_WORK.includes(previous.state.phase)) {
    previous.update(at, { phase: 'waiting', reason: undefined });
  }
  agent.running.set(at, goal);
}

function addAnswer(goal: Goal, text: string, more: boolean, at: number): void {
  goal.update(at, { phase: more ? 'answered' : 'finished', answer: text });
  const { slot } = goal;
  if (!slot) return;
  // An independent goal finds the same answers in every run; one that shares a variable need not.
  goal.answer = slot.shares ? slot.answers.length : goal.found;
  goal.found++;
  const known = slot.answers[goal.answer];
  const recomputed = known !== undefined || slot.conjunction.repeated;
  if (known) (known.recomputed ??= []).push(at);
  else slot.addAnswer({ born: at, text, memoed: NEVER, recomputed: recomputed ? [at] : null, older: null });
  slot.conjunction.recomputing ||= recomputed;
}

function addCombination(conjunction: Conjunction, answers: readonly number[], at: number): void {
  const number = conjunction.combinations.length + 1;
  const combination = { born: at, number, answers, recomputed: conjunction.recomputing, older: null };
  conjunction.recomputing = false;
  conjunction.add(combination);
  if (number > 1) (conjunction.later ??= new Map()).set(answers.join(), combination);
}
