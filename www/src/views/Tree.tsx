// The and-or tree, as an outline or growing to the right, and the search tree, which grows downwards.

import { useSignal } from '@preact/signals';
import { useRef } from 'preact/hooks';
import type { Subject, TreeEntity } from '../model/entities';
import { countBorn } from '../model/history';
import {
  AND_OR,
  bindingsOf,
  callAt,
  cutTree,
  focusAt,
  parallelGoalOf,
  searchShape,
  type CallStatus,
  type TreeNode,
} from '../model/tree';
import { Again, Icon, type IconName } from './Icon';
import { useFollow } from './motion';
import { count, LOOKS, Pick, type Scene } from './scene';
import { flatten, layOutAcross, layOutDown, layOutIndented, MARGIN, middle, type Box } from './tree-layout';

const MOST_CHARACTERS = 30;
const CHARACTER = 0.6;
const ORNAMENT = 1.25;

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

function labelOf({ recording, at }: Scene, { entity, undone, onPath }: TreeNode, search: boolean): Label {
  const edge = `${entity.type === 'branch' ? 'or' : ''} ${onPath ? 'on-path' : undone ? 'undone' : ''}`;
  const base = { key: `${entity.type} ${entity.born}`, edge, text: entity.text };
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
  const state = parallelGoalOf(entity)?.state.get(at);
  const shared = { ...base, subject: entity, agent: state?.agent, repeated: entity.repeated };
  if (
    entity.type === 'goal' ||
    (state && ['speculative', 'suspended', 'trapped', 'backtracking'].includes(state.phase))
  ) {
    const { tone, icon, label } = LOOKS[(state ?? recording.query.state.get(at)).phase];
    return { ...shared, icon, title: `${entity.text}: ${label}`, classes: `${tone} ${faded}` };
  }
  const { status, text } = callAt(recording, entity, at);
  const { phase } = entity.goal.state.get(at);
  const isUnderWay = status === 'running' || status === 'retried';
  const { tone, icon } =
    isUnderWay && (phase === 'suspended' || phase === 'speculative') ? LOOKS[phase] : CALL_LOOKS[status];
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

function boxOf(scene: Scene, node: TreeNode, focus: TreeEntity, search: boolean): Box<Label> {
  const { entity, folded } = node;
  const label = labelOf(scene, node, search);
  const children = node.children.map((child) => boxOf(scene, child, focus, search));
  const note = (text: string, classes: string, more?: Partial<Label>) =>
    toBox({ key: `${label.key} ${classes}`, text, classes, edge: '', ...more });
  if (folded > 0) children.unshift(note(`+${count(folded)}`, 'folded', { unfolds: entity }));
  if (search && entity.type === 'branch' && entity.solution && countBorn([entity.solution], scene.at)) {
    children.push(note(`answer ${entity.solution.number}`, 'solution', { icon: 'check' }));
  }
  label.isFocus = entity === focus || (node.onPath && !node.children.some(({ onPath }) => onPath));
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

export function Tree({ scene, search, wide }: { scene: Scene; search: boolean; wide: boolean }) {
  const { recording, at } = scene;
  const container = useRef<HTMLDivElement>(null);
  const opened = useSignal<ReadonlySet<TreeEntity>>(new Set());
  const picked = scene.picked.value;
  const pickedCall = picked?.type === 'goal' && search ? picked.steps[0] : picked;
  const focus = pickedCall && pickedCall.born <= at ? pickedCall : focusAt(recording, scene.step);
  useFollow(container, focus);

  const cutting = cutTree(search ? searchShape(recording) : AND_OR, focus, at, opened.value);
  let root = boxOf(scene, cutting.root, focus, search);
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
      ref={container}
      tabIndex={0}
      role="group"
      aria-label={search ? 'Search tree' : 'And-or tree'}
    >
      <div
        class={`tree ${search ? 'down' : wide ? 'across' : ''}`}
        style={{ '--ems': width, width: `${width}em`, height: `${height}em` }}
      >
        <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true">
          {boxes.flatMap((box) =>
            box.children.map((child) => (
              <path key={child.item.key} class={child.item.edge} d={style.edge(box, child)} />
            )),
          )}
        </svg>
        {boxes.map((box) => (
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

export function TreeLegend({ search = false }: { search?: boolean }) {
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
      <span>
        <Again />
        recomputed
      </span>
    </p>
  );
}
