// A plain sentence for each step.

import type { WaitReason } from 'tandem-prolog';
import type { Conjunction, EventOf, Goal, Subject } from './entities';
import { lastBorn } from './history';
import { count } from './numbers';
import type { Recording } from './recording';
import { teamName } from './teams';

/** Prose and Prolog text in turn, prose first. */
export type Sentence = string[];

/** Strings are interpolated as Prolog text, and numbers and teams as prose. */
function say(prose: TemplateStringsArray, ...values: (string | number | { team: number })[]): Sentence {
  const parts = [];
  let pending = prose[0] ?? '';
  for (const [index, value] of values.entries()) {
    if (typeof value === 'string') {
      parts.push(pending, value);
      pending = '';
    } else {
      pending += typeof value === 'number' ? count(value) : teamName(value.team);
    }
    pending += prose[index + 1] ?? '';
  }
  return [...parts, pending];
}

/** The goal or call that the event at `at` is about. */
export function subjectAt(recording: Recording, at: number): Subject | undefined {
  const topic = recording.topics[at];
  if (topic?.type === 'section') return topic.goal.get(at);
  return topic?.type === 'conjunction' ? undefined : topic;
}

export function textAt(recording: Recording, at: number): string {
  const topic = recording.topics[at];
  return (topic?.type === 'conjunction' ? topic : subjectAt(recording, at))?.text ?? '';
}

export function sentenceAt(recording: Recording, at: number): Sentence {
  const event = recording.events.get(at);
  if (!event) return say`The query ${recording.query.text} is about to start.`;
  const topic = recording.topics[at];
  const goal = topic?.type === 'goal' ? topic : undefined;
  const text = textAt(recording, at);
  const agent = event.agent + 1;
  const teamOf = (member: number) => ({ team: recording.agents[member]?.team.get(at) ?? 0 });
  const team = teamOf(event.agent);

  switch (event.kind) {
    case 'call':
      if (topic?.type === 'call' && topic.repeated) return say`${text} is called again, from the beginning.`;
      if (recording.conjunctions.length) return say`Agent ${agent} calls ${text}.`;
      return recording.teams ? say`Team ${team} calls ${text}.` : say`Prolog calls ${text}.`;
    case 'clause':
      return say`${text} matches the clause on line ${event.line}.`;
    case 'exit':
      if (event.more) return say`${event.text} succeeds, and leaves a choice point.`;
      return say`${event.text} succeeds.`;
    case 'retry':
      return say`Backtracking returns to ${text} for another answer.`;
    case 'exhausted':
      return topic?.type === 'call' && topic.firstExit < at
        ? say`${text} has no more answers.`
        : say`${text} fails.`;
    case 'cut':
      return say`A cut removes the choice points made since ${text || recording.query.text} was called.`;
    case 'unmet':
      return say`The condition in the clause on line ${event.line} fails, so its goals run one after the other.`;
    case 'output':
      return say`The program writes ${event.text}.`;
    case 'fork':
      if (event.joins !== null)
        return say`${text} is a last parallel call, so its goals join the frame that is already there.`;
      return say`Agent ${agent} forks ${text}, with a parcall frame to keep track of the goals.`;
    case 'dependent': {
      const waiting = topic?.type === 'conjunction' ? topic.slots[event.slot]?.text : undefined;
      return say`${waiting ?? text} shares ${event.variable} with a goal to its left, so it must wait its turn.`;
    }
    case 'offer':
      if (goal?.repeated)
        return say`Agent ${agent} queues ${text} again, to be recomputed from the beginning.`;
      return say`Agent ${agent} puts ${text} in its goal queue, for any idle agent to take.`;
    case 'run_in_place':
      if (goal?.repeated) return say`Agent ${agent} recomputes ${text} from the beginning.`;
      return say`Agent ${agent} runs ${text} itself.`;
    case 'start':
      if (event.owner === event.agent)
        return say`Agent ${agent} starts ${text} in a new section of its stack.`;
      if (goal?.repeated)
        return say`Agent ${agent} steals ${text} from agent ${event.owner + 1}, and recomputes it.`;
      return say`Agent ${agent} steals ${text} from agent ${event.owner + 1}.`;
    case 'split':
      return say`${text} may have more answers, so it gets a section of its own.`;
    case 'answer':
    case 'answer_in_place':
      if (goal && !goal.slot)
        return say`Team ${team} finds ${event.text.replaceAll('\n', ' ')}, which will be given in its turn.`;
      if (goal?.repeated) return say`Agent ${agent} finds ${event.text} again: this work was done before.`;
      if (event.more) return say`Agent ${agent} finds ${event.text}, and leaves a choice point.`;
      if (goal?.found === 1) return say`Agent ${agent} finds ${event.text}, and leaves no choice point.`;
      return say`Agent ${agent} finds ${event.text}, the last answer of ${text}.`;
    case 'memo':
      return say`${goal?.slot?.answers[event.index]?.text ?? text} is memoed as answer ${event.index + 1} of ${text}.`;
    case 'combine':
      return topic?.type === 'conjunction' ? combining(topic, event, at) : [];
    case 'join':
      return say`Every goal of ${text} has an answer, so agent ${agent} goes on.`;
    case 'redo':
      if (goal?.stateAt(at).phase === 'failed')
        return say`${text} has no more answers, so backtracking moves on to the left.`;
      return say`Backtracking goes from right to left: it is the turn of ${text} to find another answer.`;
    case 'fail':
      return goal?.found ? say`${text} has no more answers.` : say`${text} fails.`;
    case 'raise':
      return say`${text} raises an exception, which is kept until this answer is asked for.`;
    case 'inside_failure':
      return say`${text} has no answer at all, so the whole conjunction fails at once.`;
    case 'kill':
      if (event.message) return say`${text} is no longer needed, and is killed by a message to its agent.`;
      return say`${text} is no longer needed, and is marked as killed.`;
    case 'notice':
      return say`Agent ${agent} notices that ${text} has been killed, and drops it.`;
    case 'handover':
      return say`${text} has only its last parallel goal left, and hands that to its owner.`;
    case 'publish':
      return say`Team ${team} makes the choice point of ${text} public, so that any team may take its alternative.`;
    case 'share':
      if (event.common_bytes === 0)
        return say`Team ${team} copies its stacks, ${event.bytes} bytes, for the idle agent ${event.to + 1}.`;
      return say`Team ${team} copies ${event.bytes} bytes for agent ${event.to + 1}, which has the other ${event.common_bytes} already.`;
    case 'load':
      if (event.from === event.goal)
        return say`Team ${team} resumes a suspended branch, whose turn has come.`;
      return say`Agent ${agent} loads the copy, and works on it as team ${team}.`;
    case 'take':
      return say`Team ${team} takes the next alternative of ${text}.`;
    case 'park':
      return say`Team ${team} has no alternative left. It keeps its stacks, to make the next copy smaller.`;
    case 'suspend_branch':
      return say`The waiting branch is suspended: it is copied out, so that agent ${agent} can work elsewhere.`;
    case 'prune':
      if (event.goal === null)
        return say`The public alternative of ${text} is pruned before any team has taken it.`;
      return say`The branch of team ${teamOf(recording.goalsById.get(event.goal)?.stateAt(at).agent ?? 0)} is pruned: Prolog would never have reached it.`;
    case 'suspend':
      return say`${text} is suspended where it stands, and its work so far is kept.`;
    case 'resume':
      return say`Agent ${agent} resumes ${text} where it stopped.`;
    case 'promote':
      return say`The next answer of ${text} is now wanted, so this work is no longer speculative.`;
    case 'wait':
      if (goal?.slot || event.reason !== 'effect') return waiting(goal, event.reason, agent);
      return say`Team ${team} has come to an effect, which must wait until the branches to its left are done.`;
    case 'run':
      if (event.need !== 'speculative')
        return say`Agent ${agent} backtracks into ${text} for another answer.`;
      return say`Agent ${agent} has nothing better to do, so it looks for another answer of ${text}.`;
    case 'trapped': {
      const cover = recording.goalsById.get(event.under) ?? recording.query;
      return say`Agent ${agent} must backtrack into ${text}, but ${cover.text} lies on top of it.`;
    }
    case 'section_raise':
      return say`Agent ${agent} reorders its stack: ${text} moves to the top.`;
    case 'section_garbage':
      return say`The section of ${text} is dead, but it stays as a garbage slot while others lie on it.`;
    case 'section_reclaim':
      return say`The garbage slot that ${text} left is reclaimed.`;
    case 'collect':
      return say`Agent ${agent} collects garbage: ${event.bytes_before} bytes shrink to ${event.bytes_after}.`;
    case 'truncated':
      return say`Recording stopped here, at the event limit. The query went on.`;
    case 'solution':
      return say`Answer ${event.number} of the query: ${event.text.replaceAll('\n', ' ')}.`;
    case 'end':
      return [event.text];
    default:
      return [];
  }
}

function combining(conjunction: Conjunction, event: EventOf<'combine'>, at: number): Sentence {
  const answers = conjunction.slots.map(
    (slot) => slot.answers[event.answers[slot.index] ?? 0]?.text ?? slot.text,
  );
  const number = lastBorn(conjunction.combinations, at)?.number ?? 1;
  return say`Combination ${number} is put together from memoed answers: ${answers.join(' & ')}.`;
}

function waiting(goal: Goal | undefined, reason: WaitReason, agent: number): Sentence {
  const text = goal?.text ?? '';
  switch (reason) {
    case 'answer':
      return say`${text} waits for an answer from its parallel goals, which leaves agent ${agent} free.`;
    case 'siblings':
      return say`${text} waits for its parallel goals to stop.`;
    case 'effect':
      return say`${text} has an effect, which must wait until the goals to its left are done.`;
    case 'findall':
      return say`Agent ${agent} waits for the branches to its left to give their answers to ${'findall/3'}.`;
    case 'memory':
      return say`${text} may take no more memory until its answer is needed.`;
    case 'input':
      return say`${text} waits for input.`;
  }
}
