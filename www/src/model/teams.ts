// Indexes or-parallelism: public choice points, copies of stacks, and the teams that work on them.

import type { Id, TraceEvent } from 'tandem-prolog';
import type { Agent } from './agent';
import { returnTo } from './bodies';
import {
  Goal,
  type Branch,
  type Call,
  type EventOf,
  type Section,
  type Solution,
  type Step,
} from './entities';
import { countPositions, NEVER, type Dated } from './history';
import { doubleOfBranch, Lineage, MOST_ANCESTORS, parentOf, sharingOf } from './lineage';
import type { Recording } from './recording';
import { addToTopSection, dropChoicePointsAfter, leaveSection } from './sections';

/** A choice point whose alternative any team may take. */
export interface PublicNode extends Dated {
  readonly type: 'public';
  /** The call that it belongs to, and the body that was running; without a call, both are the query. */
  readonly call: Call | null;
  readonly body: Branch | Goal;
  readonly tip: Branch | null;
  /** When its alternative was taken or pruned, and the team that took it. */
  spent: number;
  taker: number | null;
  section: Section | null;
}

/** The part of a team's stacks that came from another team, or back from suspension. */
export interface Copy extends Dated {
  readonly type: 'copy';
  readonly from: number | null;
  readonly bytes: number;
  /** What the team had already, and so needed no copying. */
  readonly commonBytes: number;
  section: Section | null;
}

export const teamName = (team: number): string => String.fromCharCode(65 + team);

export class Teams {
  readonly lineages: Lineage[] = [];
  /** Cuts count too, since no event says that the answers of a finished branch are pruned. */
  private readonly prunings: number[] = [];
  readonly nodesById = new Map<Id, PublicNode>();
  private readonly byGoal = new Map<Goal, Lineage>();
  /** The copy that awaits its section, on each agent. */
  private readonly arriving = new Map<Agent, Copy>();

  constructor(
    private readonly recording: Recording,
    first: Lineage,
  ) {
    this.add(first);
  }

  index(event: TraceEvent, at: number, agent: Agent): Call | Goal | undefined {
    const { recording } = this;
    const goal = 'goal' in event && event.goal !== null ? recording.goalsById.get(event.goal) : undefined;
    const lineage = goal && this.byGoal.get(goal);
    switch (event.kind) {
      case 'join_team':
        agent.team.set(at, event.team);
        // A goal's calls are read in the copy of the team that it belongs to.
        agent.lineage = recording.agents[event.team]?.lineage ?? agent.lineage;
        return undefined;
      case 'start':
        agent.lineage = recording.agents[event.owner]?.lineage ?? agent.lineage;
        return undefined;
      case 'load':
        return this.load(event, at, agent);
      case 'section_open': {
        const copy = this.arriving.get(agent);
        if (copy && this.arriving.delete(agent)) addToTopSection(agent, copy, at);
        return undefined;
      }
      case 'publish':
        return this.publish(event, at, agent);
      case 'take':
        return this.take(event, at, agent);
      case 'share':
        return goal;
      case 'suspend_branch':
        goal?.update(at, { phase: 'suspended', answer: undefined });
        return goal;
      case 'park':
      case 'fail':
        if (!lineage || (event.kind === 'park' && goal.state.phase === 'suspended')) return undefined;
        lineage.place.set(at, null);
        if (event.kind === 'park') goal.update(at, { phase: 'parked', answer: undefined });
        return goal;
      case 'cut':
        this.prunings.push(at);
        return undefined;
      case 'prune': {
        this.prunings.push(at);
        const node = this.nodesById.get(event.node);
        if (node) leaveSection(node, at);
        if (node) node.spent = Math.min(node.spent, at);
        lineage?.place.set(at, null);
        goal?.update(at, { phase: 'discarded', answer: undefined });
        return node?.call ?? goal;
      }
      default:
        return undefined;
    }
  }

  /** Whether a cut has, by `at`, taken away an answer that was waiting for its turn. */
  isPruned({ born, numbered }: Solution, at: number): boolean {
    const wasNeverGiven = numbered === NEVER && this.recording.events.kindAt(this.recording.last) === 'end';
    return wasNeverGiven && countPositions(this.prunings, at) > countPositions(this.prunings, born);
  }

  private add(lineage: Lineage): Lineage {
    this.lineages.push(lineage);
    this.byGoal.set(lineage.goal, lineage);
    return lineage;
  }

  private load(event: EventOf<'load'>, at: number, agent: Agent): Goal {
    const { goalsById, query, agents } = this.recording;
    const goal =
      goalsById.get(event.goal) ??
      new Goal(query.archive, at, query.text, null, { phase: 'running', agent: agent.index });
    const source = agents[goalsById.get(event.from)?.state.agent ?? 0];
    const from = event.from === event.goal ? null : (source?.team.latest ?? 0);
    goalsById.set(event.goal, goal);
    goal.update(at, { phase: 'running', agent: agent.index });
    agent.lineage = this.byGoal.get(goal) ?? this.add(new Lineage(goal));
    if (from !== null) agent.lineage.startOver(at);
    // What a suspended branch left on its former agent is no longer the branch.
    for (const { stack } of from === null ? agents : []) {
      if (stack.latestTop?.goal.latest === goal) stack.remove(at, stack.latestTop);
    }
    agent.running.set(at, goal);
    this.arriving.set(agent, {
      type: 'copy',
      born: at,
      from,
      bytes: event.bytes,
      commonBytes: event.common_bytes,
      section: null,
    });
    return goal;
  }

  private publish(event: EventOf<'publish'>, at: number, agent: Agent): Call | Goal {
    const { goal, tip } = agent.lineage;
    const call = this.recording.callFor(event.call, at, agent) ?? null;
    const body = call?.branches.at(-1) ?? goal;
    const node: PublicNode = {
      type: 'public',
      born: at,
      call,
      body,
      tip,
      spent: NEVER,
      taker: null,
      section: null,
    };
    this.nodesById.set(event.node, node);
    if (call) {
      sharingOf(call).nodes.push(node);
      leaveSection(call, at);
    }
    addToTopSection(agent, node, at);
    return call ?? goal;
  }

  private take(event: EventOf<'take'>, at: number, agent: Agent): Call | Goal {
    const { lineage } = agent;
    const node = this.nodesById.get(event.node);
    if (!node) return lineage.goal;
    Object.assign(node, { spent: at, taker: agent.team.latest });
    const isOwn = node.call ? lineage.owns(node.call) : node.body === lineage.goal;
    if (!isOwn) lineage.startOver(at);
    const call = node.call && lineage.own(node.call, at);
    if (call && call.branches.length === 0 && node.body.type === 'branch')
      doubleOfBranch(node.body, call, at);
    // On its way here the team has reported no ports.
    let step: Step | undefined = call ?? undefined;
    for (let level = 0; step && level < MOST_ANCESTORS; level++, step = parentOf(step)) returnTo(step, at);
    dropChoicePointsAfter(agent, { born: (call?.born ?? 0) - 1 }, at);
    agent.taken = node;
    lineage.place.set(at, call?.sharing?.original ?? null);
    agent.work(at, event.time, call ?? lineage.goal, false, 'forward');
    return call ?? lineage.goal;
  }
}
