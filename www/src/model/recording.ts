import type { Id, Options, TraceEvent } from 'tandem-prolog';
import { Agent } from './agent';
import { Archive } from './archive';
import { Column } from './column';
import {
  Goal,
  type Call,
  type Conjunction,
  type Milestone,
  type RecordedEvent,
  type Section,
  type Solution,
} from './entities';
import { NEVER, type Dated } from './history';
import { Lineage } from './lineage';
import { indexParallelEvent } from './parallel';
import { indexPort } from './ports';
import { indexSectionEvent } from './sections';
import { renameTabled } from './tabling';
import { Teams } from './teams';

export type Topic = Call | Goal | Conjunction | Section;

/** A `&` that ran in sequence, and why. */
export interface Sequenced extends Dated {
  line: number;
  /** The file, or else the call that tells which file it is. */
  file?: string;
  head?: string;
  /** Empty if the conjunction never forked. */
  goals: string[];
  /** The slot to the right of the `&`. */
  slot: number;
  reason: string;
}

/** The events of one query, indexed as they arrive so that any moment can be drawn at once. */
export class Recording {
  private readonly archive = new Archive();
  readonly events = this.archive.events;
  /** What each event is about. */
  readonly topics: (Topic | undefined)[] = [];
  readonly agents: Agent[];
  readonly query: Goal;
  readonly conjunctions: Conjunction[] = [];
  readonly sequenced = new Map<string, Sequenced>();

  // The positions of events that are counted or jumped to.
  readonly solutions: number[] = [];
  readonly traps: number[] = [];
  readonly steals: number[] = [];
  readonly memos: number[] = [];
  readonly ports: number[] = [];
  readonly repeatedCalls: number[] = [];
  /** Exits of calls that left a choice point themselves, rather than through their clause's goals. */
  readonly choicePoints: number[] = [];
  truncated = Infinity;
  /** Whether any conjunction has had a second answer. */
  hasCombined = false;
  /** The latest time so far at each position: agents' clocks may lag a little behind each other. */
  private readonly clock = new Column(Float64Array);

  /** The search tree's first calls. */
  readonly firstCalls: Call[] = [];
  /** In an or-parallel run. */
  readonly teams: Teams | null;
  /** Answers that the engine has found, and the top level has not come to yet. */
  private readonly found: { text: string; solution: Solution }[] = [];

  readonly callsById = new Map<Id, Call>();
  readonly goalsById = new Map<Id, Goal>();
  readonly conjunctionsById = new Map<Id, Conjunction>();
  readonly sectionsById = new Map<Id, Section>();

  constructor(query: string, { agents, orParallel, teams = 1 }: Options & { agents: number }) {
    this.query = new Goal(this.archive, -1, query, null, { phase: 'running', agent: 0 });
    this.goalsById.set(0, this.query);
    const lineage = new Lineage(this.query);
    this.agents = Array.from({ length: agents }, (_, index) => new Agent(index, index % teams, lineage));
    this.teams = orParallel ? new Teams(this, lineage) : null;
  }

  /** The call that `agent` means by an id. */
  callFor(id: Id, at: number, agent: Agent): Call | undefined {
    const call = this.callsById.get(id);
    return call && agent.lineage.own(call, at);
  }

  conjunctionFor(id: Id, at: number, agent: Agent): Conjunction | undefined {
    const conjunction = this.conjunctionsById.get(id);
    return conjunction && agent.lineage.own(conjunction, at);
  }

  /** The position of the newest event. Position -1 is the moment before the first. */
  get last(): number {
    return this.events.length - 1;
  }

  get duration(): number {
    return this.timeAt(this.last);
  }

  timeAt(at: number): number {
    return this.clock.get(Math.min(at, this.last));
  }

  /** The last position at or before `time`. */
  positionAt(time: number): number {
    return this.clock.countUpTo(time) - 1;
  }

  append(events: readonly TraceEvent[]): void {
    for (const event of events) {
      const at = this.record(event);
      const agent = this.agents[event.agent];
      if (event.kind === 'truncated') this.truncated = at;
      renameTabled(this, event);
      const topic =
        agent &&
        (indexPort(this, event, at, agent) ??
          indexParallelEvent(this, event, at, agent) ??
          indexSectionEvent(this, event, at, agent));
      this.topics.push((agent && this.teams?.index(event, at, agent)) ?? topic);
    }
  }

  /** Returns the milestone's position. Past the event limit, nothing more is recorded. */
  mark(milestone: Milestone): number {
    if (this.truncated <= this.last) return this.last;
    const time = this.duration;
    const at = this.record({ ...milestone, time, agent: this.query.state.agent });
    this.topics.push(this.query);
    if (milestone.kind === 'solution') {
      this.solutions.push(at);
      const index = this.found.findIndex(({ text }) => text === milestone.text);
      const [found] = this.found.splice(Math.max(0, index), 1);
      if (found) Object.assign(found.solution, { number: milestone.number, numbered: at });
    } else {
      this.query.update(at, { phase: 'finished' });
      for (const agent of this.agents) {
        agent.running.set(at, null);
        agent.turnTo(at, time, 'idle', null, false);
      }
    }
    return at;
  }

  noteFound({ tip }: Lineage, text: string, at: number): void {
    const solution = { born: at, number: 0, numbered: NEVER };
    if (tip) tip.solution ??= solution;
    this.found.push({ text, solution });
  }

  noteSequenced(sequenced: Sequenced): void {
    const { line, goals, slot } = sequenced;
    // The arguments differ from call to call.
    const key = [line, slot, ...goals.map((goal) => /^[a-z]\w*/.exec(goal)?.[0])].join();
    if (!this.sequenced.has(key)) this.sequenced.set(key, sequenced);
  }

  private record(event: RecordedEvent): number {
    this.clock.push(Math.max(event.time, this.duration));
    return this.events.add(event);
  }
}
