// Indexes what happens to the agents' stacks.

import type { TraceEvent } from 'tandem-prolog';
import type { Agent } from './agent';
import { Section, type EventOf, type Goal, type Stacked } from './entities';
import type { Dated } from './history';
import type { Recording } from './recording';

export function indexSectionEvent(
  recording: Recording,
  event: TraceEvent,
  at: number,
  agent: Agent,
): Section | undefined {
  if (event.kind === 'section_open') {
    const goal = recording.goalsById.get(event.goal) ?? recording.query;
    const section = new Section(at, goal, agent.index, event.continuation);
    section.family = event.family;
    if (event.marker) section.marked = at;
    recording.sectionsById.set(event.section, section);
    agent.stack.add(at, section);
    return section;
  }
  const section = 'section' in event ? recording.sectionsById.get(event.section) : undefined;
  const stack = section && recording.agents[section.agent]?.stack;
  if (!stack) return undefined;
  if (event.kind === 'marker') section.marked = at;
  if (event.kind === 'section_garbage') section.garbage = at;
  if (event.kind === 'section_reclaim' || event.kind === 'section_raise') stack.remove(at, section);
  if (event.kind === 'section_raise') {
    stack.add(at, section);
    const goal = section.goal.latest;
    if (goal.state.phase === 'trapped') goal.update(at, { phase: 'backtracking' });
  }
  return section;
}

/** Gives `goal`, which ran in place, a section of its own with what it left in its owner's. */
export function splitSection(recording: Recording, event: EventOf<'split'>, at: number, goal: Goal): void {
  const from = recording.sectionsById.get(event.from);
  if (!from) return;
  const section = new Section(at, goal, from.agent, false);
  section.marked = at;
  recording.sectionsById.set(event.section, section);
  recording.agents[from.agent]?.stack.add(at, section, from);
  for (const item of from.contents.takeWhile(at, ({ born }) => born > goal.started).reverse()) {
    leaveSection(item, at);
    joinSection(section, item, at);
  }
  for (const id of event.moved) recording.sectionsById.get(id)?.goal.set(at, goal);
}

function joinSection(section: Section, item: Stacked, at: number): void {
  item.section = section;
  section.contents.add(at, item);
}

export function addToTopSection(agent: Agent, item: Stacked, at: number): void {
  const section = agent.stack.latestTop;
  leaveSection(item, at);
  if (section) joinSection(section, item, at);
}

export function leaveSection(item: Stacked, at: number): void {
  item.section?.contents.remove(at, item);
  item.section = null;
}

export function dropChoicePointsAfter(agent: Agent, { born }: Dated, at: number): void {
  const contents = agent.stack.latestTop?.contents;
  for (let top = contents?.latestTop; top; top = contents?.latestTop) {
    const call = top.type === 'public' ? top.call : top;
    if (call?.type !== 'call' || call.born <= born) return;
    if (call === top) call.pruned = at;
    leaveSection(top, at);
  }
}

/** A goal that waits with a ghost on top has backtracked into it, and found no combination left. */
export function dropGhost(agent: Agent, goal: Goal, at: number): void {
  const section = agent.stack.latestTop;
  const top = section?.contents.latestTop;
  if (top?.type !== 'ghost' || section?.goal.latest !== goal) return;
  leaveSection(top, at);
  // Their bindings were the combination's.
  for (const { runs } of top.conjunction.slots) {
    const member = runs.at(-1);
    if (member?.state.phase === 'suspended') member.update(at, { answer: undefined });
  }
}
