import type { Id } from 'tandem-prolog';
import { Branch, Call, Conjunction, Goal, type Step, type TreeEntity } from './entities';
import { Track } from './history';

/** How many of a call's ancestors are copied with it. Any further ones follow when an event names them. */
export const MOST_ANCESTORS = 200;

/**
 * The query, or a team's copy of it. Events in a copy name the original's calls and conjunctions. Each gets a double
 * when it is first named, so that every team has an and-or tree of its own.
 */
export class Lineage {
  /** The branch of the search tree that it is extending. */
  tip: Branch | null = null;
  /** Where in the search tree it works, kept only in a run with teams. */
  readonly place = new Track<TreeEntity | null>(null);
  /** Whatever was made before this position is another's. */
  private since = -Infinity;
  private readonly doubles = new Map<Id, Step>();

  constructor(readonly goal: Goal) {}

  /** From now on it has nothing of its own. */
  startOver(at: number): void {
    this.since = at;
    this.doubles.clear();
    for (let step = this.goal.latest; step; step = step.previous) step.undone = at;
    this.goal.latest = null;
  }

  owns(step: Step): boolean {
    return step.born > this.since || this.doubles.has(step.id);
  }

  /** Its own version of `step`. */
  own<S extends Step>(step: S, at: number): S {
    if (step.born > this.since) return step;
    const missing: Step[] = [];
    for (let next: Step | undefined = step; next && !this.doubles.has(next.id); next = parentOf(next)) {
      if (missing.push(next) === MOST_ANCESTORS) break;
    }
    for (const original of missing.reverse()) {
      const holder = this.holderFor(original, at);
      const double =
        original.type === 'call'
          ? doubleOfCall(original, holder, at)
          : new Conjunction(
              at,
              original.id,
              original.slots.map(({ text }) => text),
              original.line,
              holder,
            );
      holder.add(double);
      this.doubles.set(original.id, double);
    }
    return this.doubles.get(step.id) as S;
  }

  private holderFor(original: Step, at: number): Branch | Goal {
    const { holder } = original;
    const parent = this.doubles.get(parentOf(original)?.id ?? 0);
    if (parent?.type === 'call' && holder.type === 'branch')
      return parent.branches.at(-1) ?? doubleOfBranch(holder, parent, at);
    const slot =
      parent?.type === 'conjunction' && holder.type === 'goal' && parent.slots[holder.slot?.index ?? 0];
    if (!slot) return this.goal;
    const { archive, state } = this.goal;
    const goal = new Goal(archive, at, holder.text, slot, { phase: 'running', agent: state.agent });
    goal.started = at;
    slot.addRun(goal);
    return (slot.conjunction.inPlace = goal);
  }
}

export function parentOf({ holder }: Step): Step | undefined {
  return holder.type === 'branch' ? holder.call : holder.slot?.conjunction;
}

/** Marks `call` as one that teams share. */
export function sharingOf(call: Call): NonNullable<Call['sharing']> {
  return (call.sharing ??= { original: call, branches: [...call.branches], nodes: [] });
}

function doubleOfCall(original: Call, holder: Branch | Goal, at: number): Call {
  const double = new Call(at, original.id, original.source, original.line, holder, original.after);
  double.sharing = sharingOf(original);
  return double;
}

export function doubleOfBranch({ source, line }: Branch, call: Call, at: number): Branch {
  const double = new Branch(at, call, source, line);
  call.add(double);
  return double;
}
