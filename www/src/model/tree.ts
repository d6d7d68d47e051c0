// Cuts a picture of bounded size out of the and-or tree or the search tree.

import { bindingsBetween } from './bindings';
import type { Branch, Call, Goal, TreeEntity } from './entities';
import { countBorn, countPositions, countUpTo, NEVER } from './history';
import type { Recording } from './recording';
import { TABLE_OF } from './tabling';

const MOST_NODES = 50;
const MOST_LEVELS_ABOVE = 14;
const MOST_CHILDREN = 8;
const MOST_BRANCHES = 2000;
const MOST_LEVELS_ALIVE = 500;

export interface Shape {
  parent(entity: TreeEntity): TreeEntity | null;
  /** Oldest first. */
  children(entity: TreeEntity): readonly TreeEntity[];
  /** Whether it adds nothing to the picture, so that its children take its place. */
  transparent(entity: TreeEntity, at: number): boolean;
  /** With teams: all that lies on the way to where one of them works. Everything else has been left. */
  alive?: ReadonlySet<TreeEntity>;
}

export interface TreeNode {
  entity: TreeEntity;
  children: TreeNode[];
  /** How many children are left out. */
  folded: number;
  /** Backtracking has left it. */
  undone: boolean;
  onPath: boolean;
}

function isPlainBuiltIn(call: Call): boolean {
  const [only, second] = call.branches;
  return !second && only?.line === 0 && only.steps.length === 0;
}

export function bindingsOf(branch: Branch): string {
  return bindingsBetween(branch.call.text.replace(TABLE_OF, ''), branch.text.replace(TABLE_OF, ''));
}

export const AND_OR: Shape = {
  parent(entity) {
    if (entity.type === 'goal') return entity.slot?.conjunction ?? null;
    return entity.type === 'branch' ? entity.call : entity.holder;
  },
  children(entity) {
    if (entity.type === 'call') return isPlainBuiltIn(entity) ? [] : entity.branches;
    return entity.type === 'conjunction' ? entity.runs : entity.steps;
  },
  transparent(entity, at) {
    if (entity.type === 'goal') return entity.steps.length === 1 && countBorn(entity.steps, at) === 1;
    if (entity.type !== 'branch') return false;
    const { branches } = entity.call;
    // A built-in that calls goals, such as findall/3, shows those and not its one answer.
    if (branches[0]?.source === NEVER) return entity.source === NEVER || branches.length === 2;
    return branches.length === 1 && entity.steps.length > 0;
  },
};

/** In the search tree, the teams' copies of a call are one node. */
export function inSearchTree(entity: TreeEntity): TreeEntity {
  return entity.type === 'call' ? (entity.sharing?.original ?? entity) : entity;
}

/** Each team that is at work, with where. A suspended branch has no team. */
export function placesOfTeams(
  recording: Recording,
  at: number,
): { team: number | null; place: TreeEntity }[] {
  const lineages = recording.teams?.lineages ?? [];
  const end = countUpTo(lineages.length, (index) => lineages[index]?.goal.born, at);
  return [
    ...new Set([...lineages.slice(0, 1), ...lineages.slice(Math.max(0, end - MOST_BRANCHES), end)]),
  ].flatMap(({ goal, place }) => {
    const [entity, { phase, agent }] = [place.get(at), goal.stateAt(at)];
    const team = phase === 'suspended' ? null : (recording.agents[agent]?.team.get(at) ?? 0);
    return entity ? { team, place: inSearchTree(entity) } : [];
  });
}

export function searchShape(recording: Recording, now: number): Shape {
  const parent = (entity: TreeEntity) => {
    if (entity.type === 'call') return entity.after ?? recording.query;
    return entity.type === 'branch' ? inSearchTree(entity.call) : null;
  };
  const alive = new Set<TreeEntity>();
  for (const { place } of placesOfTeams(recording, now)) {
    let entity: TreeEntity | null = place;
    for (
      let level = 0;
      entity && level < MOST_LEVELS_ALIVE && !alive.has(entity);
      level++, entity = parent(entity)
    )
      alive.add(entity);
  }
  return {
    parent,
    alive: recording.teams ? alive : undefined,
    children(entity) {
      if (entity.type === 'call') return entity.sharing?.branches ?? entity.branches;
      return entity.type === 'branch' ? entity.next : recording.firstCalls;
    },
    transparent(entity, at) {
      if (entity.type === 'goal')
        return recording.firstCalls.length === 1 && countBorn(recording.firstCalls, at) === 1;
      if (entity.type !== 'branch' || entity.solution || entity.next.length === 0) return false;
      return (
        entity.source === NEVER ||
        ((entity.call.sharing ?? entity.call).branches.length === 1 && !bindingsOf(entity))
      );
    },
  };
}

export interface Cutting {
  root: TreeNode;
  /** True if the tree goes on above `root`. */
  rerooted: boolean;
}

/** The tree as of `at`, unfolded towards `focus`, wherever the user has `opened` it, and then breadth first. */
export function cutTree(
  shape: Shape,
  focus: TreeEntity,
  at: number,
  opened: ReadonlySet<TreeEntity>,
): Cutting {
  /** For each ancestor of the focus, the child that leads to it. */
  const towards = new Map<TreeEntity, TreeEntity | null>([[focus, null]]);
  let top = focus;
  for (
    let above = shape.parent(top);
    above && towards.size <= 2 * MOST_LEVELS_ABOVE;
    above = shape.parent(top)
  ) {
    towards.set(above, top);
    top = above;
  }
  const rerooted = shape.parent(top) !== null;

  const newNode = (entity: TreeEntity, undone: boolean): TreeNode => ({
    entity,
    children: [],
    folded: 0,
    undone: shape.alive ? !shape.alive.has(entity) : undone || entity.undone <= at,
    onPath: towards.has(entity),
  });
  const root = newNode(top, false);
  const pending = [root];
  let room = MOST_NODES;
  for (const node of pending) {
    const all = shape.children(node.entity);
    const count = countBorn(all, at);
    const isOpened = opened.has(node.entity);
    const most = isOpened ? MOST_NODES : MOST_CHILDREN;
    // The handle that unfolds one leaf would take as much room as the leaf.
    const isOneLeaf = count === 1 && all[0] && shape.children(all[0]).length === 0;
    const wanted = node.onPath || isOpened || isOneLeaf || shape.transparent(node.entity, at) || room > 0;
    const lead = towards.get(node.entity);
    const end = lead ? Math.min(count, Math.max(most, countBorn(all, lead.born) + 2)) : count;
    const shown = wanted ? all.slice(Math.max(0, end - most), end) : [];
    node.children = inWrittenOrder(shown).map((child) => newNode(child, node.undone));
    node.folded = count - shown.length;
    room -= node.children.filter(({ entity }) => !shape.transparent(entity, at)).length;
    pending.push(...node.children);
  }

  for (const node of pending.toReversed()) {
    node.children = node.children.flatMap((child) =>
      shape.transparent(child.entity, at) && child.folded === 0 ? child.children : [child],
    );
  }
  const [only, second] = root.children;
  return { root: only && !second && shape.transparent(top, at) ? only : root, rerooted };
}

function inWrittenOrder(entities: TreeEntity[]): TreeEntity[] {
  const slotOf = (entity: TreeEntity) => (entity.type === 'goal' ? (entity.slot?.index ?? 0) : 0);
  return entities.sort((a, b) => slotOf(a) - slotOf(b));
}

/** The newest thing in the tree that the event at `at`, or one shortly before it, is about. */
export function focusAt(recording: Recording, at: number): TreeEntity {
  for (let position = at; position >= Math.max(0, at - 50); position--) {
    const topic = recording.topics[position];
    if (!topic || topic.type === 'section' || (topic.type === 'goal' && !topic.slot)) continue;
    if (topic.type === 'conjunction') return topic;
    if (topic.type === 'goal') return (AND_OR.transparent(topic, at) ? topic.steps[0] : undefined) ?? topic;
    const newest = topic.branches[countBorn(topic.branches, position) - 1];
    return newest?.born === position ? newest : topic;
  }
  return recording.query;
}

export type CallStatus = 'running' | 'retried' | 'open' | 'succeeded' | 'exhausted' | 'failed';

/** `open` is success with a choice point of its own. The text has the bindings of the current answer. */
export function callAt(recording: Recording, call: Call, at: number): { status: CallStatus; text: string } {
  const position = call.portAt(at);
  const port = recording.events.get(position);
  if (port?.kind === 'exit') {
    const { choicePoints } = recording;
    const isOpen = choicePoints[countPositions(choicePoints, position) - 1] === position;
    return { status: isOpen && call.pruned > at ? 'open' : 'succeeded', text: port.text };
  }
  const hasAnswered = call.firstExit <= at;
  if (port?.kind !== 'exhausted') return { status: hasAnswered ? 'retried' : 'running', text: call.text };
  return { status: hasAnswered ? 'exhausted' : 'failed', text: call.text };
}

/** The parallel goal that `entity` stands for in the picture, if any. */
export function parallelGoalOf(entity: TreeEntity): Goal | null {
  const goal = entity.type === 'call' && entity.holder.steps.length === 1 ? entity.holder : entity;
  return goal.type === 'goal' && goal.slot ? goal : null;
}
