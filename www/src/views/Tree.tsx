// The and-or tree, as an outline or growing to the right, and the search tree, which grows downwards.

import { useSignal } from '@preact/signals';
import type { Subject, TreeEntity } from '../model/entities';
import { countBorn } from '../model/history';
import { count } from '../model/numbers';
import {
  AND_OR,
  bindingsOf,
  callAt,
  cutTree,
  focusAt,
  inSearchTree,
  placesOfTeams,
  parallelGoalOf,
  searchShape,
  type CallStatus,
  type TreeNode,
} from '../model/tree';
import { teamName } from '../model/teams';
import { Again, Icon, type IconName } from './Icon';
import { LOOKS, Pick, type Scene } from './scene';
import { useSight } from './sight';
import { flatten, layOutAcross, layOutDown, layOutIndented, MARGIN, middle, type Box } from './tree-layout';

const MOST_CHARACTERS = 30;
const CHARACTER = 0.6;
const ORNAMENT = 1.25;
/** A tree with more boxes has elements only for those that can be in sight. */
const MOST_DRAWN_WHOLE = 60;

const CALL_LOOKS: Record<CallStatus, { tone: string; icon: IconName }> = {
  running: { tone: 'forward', icon: 'play' },
  retried: { tone: 'backward', icon: 'back' },
  open: { tone: 'answered', icon: 'choice' },
  succeeded: { tone: 'answered', icon: 'check' },
  exhausted: { tone: 'resting', icon: 'cross' },
  failed: { tone: 'failed', icon: 'cross' },
};

interface Label {
  key: string;
  text: string;
  classes: string;
  title?: string;
  icon?: IconName;
  agent?: number;
  subject?: Subject;
  repeated?: boolean;
  /** For the handle that unfolds an entity. */
  unfolds?: TreeEntity;
  isFocus?: boolean;
  /** Classes of the edge that leads to it. */
  edge: string;
}

/** A team's copies of calls are all born together. */
function keyOf(entity: TreeEntity): string {
  const step =
    entity.type === 'branch' ? entity.call : entity.type === 'goal' ? entity.slot?.conjunction : entity;
  return `${entity.type} ${entity.born} ${step?.id ?? ''}`;
}

function labelOf({ recording, at }: Scene, { entity, undone, onPath }: TreeNode, search: boolean): Label {
  const edge = `${entity.type === 'branch' ? 'or' : ''} ${onPath ? 'on-path' : undone ? 'undone' : ''}`;
  const base = { key: keyOf(entity), edge, text: entity.text };
  const faded = undone ? 'undone' : '';
  if (entity.type === 'conjunction')
    return { ...base, text: '&', title: entity.text, classes: `fork ${faded}` };
  if (entity.type === 'branch') {
    const text = bindingsOf(entity) || (entity.line ? `line ${entity.line}` : 'true');
    const title = entity.line ? `The clause on line ${entity.line}: ${entity.text}` : entity.text;
    return {
      ...base,
      text,
      title,
      classes: `branch ${faded}`,
    };
  }
  const state = parallelGoalOf(entity)?.stateAt(at);
  const shared = { ...base, subject: entity, agent: state?.agent, repeated: entity.repeated };
  if (
    entity.type === 'goal' ||
    (state && ['speculative', 'suspended', 'trapped', 'backtracking'].includes(state.phase))
  ) {
    const { tone, icon, label } = LOOKS[(state ?? recording.query.stateAt(at)).phase];
    return { ...shared, icon, title: `${entity.text}: ${label}`, classes: `${tone} ${faded}` };
  }
  const { status, text } = callAt(recording, entity, at);
  const { phase } = entity.goal.stateAt(at);
  const isUnderWay = status === 'running' || status === 'retried';
  const isHalted = isUnderWay && ['suspended', 'speculative', 'killed'].includes(phase);
  const isDropped = isUnderWay && undone;
  const { tone, icon } = isHalted ? LOOKS[phase] : isDropped ? LOOKS.discarded : CALL_LOOKS[status];
  if (countBorn(entity.sharing?.nodes ?? [], at) > 0) {
    return {
      ...shared,
      icon: 'public',
      title: `${entity.text}: its choice point is public`,
      classes: `public ${faded}`,
    };
  }
  const showsAnswer = !search && AND_OR.children(entity).length === 0;
  const title = `${text}: ${status === 'open' ? 'succeeded, with a choice point' : status}`;
  return { ...shared, text: showsAnswer ? text : entity.text, icon, title, classes: `${tone} ${faded}` };
}

function toBox(label: Label, children: Box<Label>[] = []): Box<Label> {
  const characters = Array.from(label.text);
  const text =
    characters.length > MOST_CHARACTERS
      ? `${characters.slice(0, MOST_CHARACTERS - 1).join('')}…`
      : label.text;
  const ornaments = [label.icon, label.agent !== undefined, label.repeated].filter(Boolean).length;
  const width = Math.min(characters.length, MOST_CHARACTERS) * CHARACTER + ornaments * ORNAMENT + 1;
  return { item: { ...label, text }, width, children, x: 0, y: 0 };
}

interface Drawing {
  scene: Scene;
  focus: TreeEntity;
  search: boolean;
  places: ReturnType<typeof placesOfTeams>;
}

/** The one answer of a built-in, which binds nothing: the call's own tick says as much. */
function isBareSuccess(entity: TreeEntity): boolean {
  if (entity.type !== 'branch' || entity.line !== 0) return false;
  return (entity.call.sharing ?? entity.call).branches.length === 1 && !bindingsOf(entity);
}

function boxOf(drawing: Drawing, node: TreeNode): Box<Label> {
  const { scene, focus, search, places } = drawing;
  const { entity, folded } = node;
  const label = labelOf(scene, node, search);
  const children = node.children.flatMap((child) => {
    const box = boxOf(drawing, child);
    return search && isBareSuccess(child.entity) && child.folded === 0 ? box.children : box;
  });
  const note = (text: string, classes: string, more?: Partial<Label>) =>
    toBox({ key: `${label.key} ${classes}`, text, classes, edge: '', ...more });
  if (folded > 0) children.unshift(note(`+${count(folded)}`, 'folded', { unfolds: entity }));
  if (search && entity.type === 'branch' && entity.solution && countBorn([entity.solution], scene.at)) {
    const { number, numbered } = entity.solution;
    // Without teams, the number comes with the very next step.
    if (numbered <= scene.at) children.push(note(`answer ${number}`, 'solution', { icon: 'check' }));
    else if (scene.recording.teams?.isPruned(entity.solution, scene.at))
      children.push(note('pruned', 'failed', { icon: 'cross', title: 'A cut took this answer away' }));
    else if (scene.recording.teams)
      children.push(note('answer', 'answered', { icon: 'wait', title: 'It waits for its turn' }));
  }
  // A team in a clause that is not drawn is shown at its call.
  const isHere = (place: TreeEntity) =>
    place === entity ||
    (place.type === 'branch' &&
      inSearchTree(place.call) === entity &&
      !node.children.some((child) => child.entity === place));
  for (const { team } of places.filter(({ place }) => isHere(place))) {
    children.push(
      note(
        team === null ? 'suspended' : `team ${teamName(team)}`,
        team === null ? 'suspended' : `team team-${team}`,
      ),
    );
  }
  const isDrawnOnPath = (child: TreeNode) =>
    child.onPath && !(search && isBareSuccess(child.entity) && !child.children.some(({ onPath }) => onPath));
  label.isFocus = entity === focus || (node.onPath && !node.children.some(isDrawnOnPath));
  return toBox(label, children);
}

interface Style {
  layOut: (root: Box<Label>) => void;
  edge: (from: Box<Label>, to: Box<Label>) => string;
}

const ACROSS: Style = {
  layOut: layOutAcross,
  edge(from, to) {
    const x = (from.x + from.width + to.x) / 2;
    return `M${from.x + from.width} ${from.y}C${x} ${from.y} ${x} ${to.y} ${to.x} ${to.y}`;
  },
};

const INDENTED: Style = {
  layOut: layOutIndented,
  edge: (from, to) =>
    from.y === to.y ? ACROSS.edge(from, to) : `M${to.x} ${to.y}H${from.x + 1.3}q-0.5 0 -0.5 -0.5V${from.y}`,
};

const DOWN: Style = {
  layOut: layOutDown,
  edge(from, to) {
    const [x, y] = [middle(to), (from.y + to.y) / 2];
    return `M${middle(from)} ${from.y + 0.7}C${middle(from)} ${y} ${x} ${y} ${x} ${to.y - 0.7}`;
  },
};

/** One path for each kind of edge, since the browser styles every element. The way to the focus comes last, on top. */
function edgesOf(boxes: readonly Box<Label>[], style: Style): [string, string][] {
  const paths = new Map<string, string>();
  for (const box of boxes) {
    for (const child of box.children)
      paths.set(child.item.edge, (paths.get(child.item.edge) ?? '') + style.edge(box, child));
  }
  const layerOf = ([classes]: [string, string]) => Number(classes.includes('on-path'));
  return [...paths].sort((a, b) => layerOf(a) - layerOf(b));
}

function withinReach(boxes: Box<Label>[], reach: { x: number; y: number }): Box<Label>[] {
  const focus = boxes.find((box) => box.item.isFocus);
  if (!focus || boxes.length <= MOST_DRAWN_WHOLE) return boxes;
  return boxes.filter(
    (box) =>
      Math.abs(box.y - focus.y) < reach.y &&
      Math.abs(middle(box) - middle(focus)) < reach.x + (box.width + focus.width) / 2,
  );
}

export function Tree({ scene, search, wide }: { scene: Scene; search: boolean; wide: boolean }) {
  const { recording, at } = scene;
  const opened = useSignal<ReadonlySet<TreeEntity>>(new Set());
  const picked = scene.picked.value;
  const pickedCall = picked?.type === 'goal' && search ? picked.steps[0] : picked;
  const newest = pickedCall && pickedCall.born <= at ? pickedCall : focusAt(recording, scene.step);
  const focus = search ? inSearchTree(newest) : newest;
  const { scroller, reach } = useSight(focus, at);

  const cutting = cutTree(search ? searchShape(recording, at) : AND_OR, focus, at, opened.value);
  let root = boxOf(
    { scene, focus, search, places: search ? placesOfTeams(recording, at) : [] },
    cutting.root,
  );
  if (cutting.rerooted) root = toBox({ key: 'above', text: '…', classes: 'branch', edge: '' }, [root]);
  const style = search ? DOWN : wide ? ACROSS : INDENTED;
  style.layOut(root);
  const boxes = flatten(root);
  const width = Math.max(...boxes.map((box) => box.x + box.width)) + MARGIN / 2;
  const height = Math.max(...boxes.map((box) => box.y)) + MARGIN;
  const unfold = (entity: TreeEntity) => (opened.value = new Set(opened.value).add(entity));
  return (
    <div
      class="scroller"
      {...scroller}
      tabIndex={0}
      role="group"
      aria-label={search ? 'Search tree' : 'And-or tree'}
    >
      <div
        class={`tree ${search ? 'down' : wide ? 'across' : ''}`}
        style={{ '--ems': width, width: `${width}em`, height: `${height}em` }}
      >
        <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
          {edgesOf(boxes, style).map(([classes, path]) => (
            <path key={classes} class={classes} d={path} />
          ))}
        </svg>
        {withinReach(boxes, reach).map((box) => (
          <Node key={box.item.key} scene={scene} box={box} unfold={unfold} />
        ))}
      </div>
    </div>
  );
}

function Node({
  scene,
  box,
  unfold,
}: {
  scene: Scene;
  box: Box<Label>;
  unfold: (entity: TreeEntity) => void;
}) {
  const { text, classes, title, icon, agent, subject, repeated, unfolds, isFocus } = box.item;
  const attributes = {
    class: `node ${classes}`,
    title,
    'data-focus': isFocus ? true : undefined,
    style: { left: `${box.x}em`, top: `${box.y}em`, width: `${box.width}em` },
    children: (
      <>
        {icon && <Icon name={icon} />}
        <span class="code">{text}</span>
        {repeated && <Again label="recomputed" />}
        {agent !== undefined && <span class="badge">{agent + 1}</span>}
      </>
    ),
  };
  if (subject) return <Pick scene={scene} subject={subject} {...attributes} />;
  return unfolds ? (
    <button {...attributes} title="Unfold" onClick={() => unfold(unfolds)} />
  ) : (
    <span {...attributes} />
  );
}

export function TreeLegend({ search, teams }: { search: boolean; teams: boolean }) {
  return (
    <p class="legend">
      <span>
        <span class="stroke" /> {search ? 'next goal' : 'all of these'}
      </span>
      <span>
        <span class="stroke or" /> one of these
      </span>
      <span>
        <Icon name="choice" /> choice point
      </span>
      {teams && (
        <span>
          <Icon name="public" /> public
        </span>
      )}
      <span>
        <Again />
        recomputed
      </span>
    </p>
  );
}
