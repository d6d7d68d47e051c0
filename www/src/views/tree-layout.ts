// Places the nodes of a small tree. Lengths are in em.

export interface Box<T> {
  item: T;
  width: number;
  children: Box<T>[];
  /** The middle of its left side. */
  x: number;
  y: number;
}

const ROW = 1.95;
const COLUMN_GAP = 1.3;
const INDENT = 1.7;
const OUTLINE_WIDTH = 28;
const LEVEL = 2.6;
const SIBLING_GAP = 0.7;
export const MARGIN = 1.2;

/** Grows to the right, with a row for each leaf. */
export function layOutAcross<T>(root: Box<T>): void {
  let rows = 0;
  const place = (box: Box<T>, x: number) => {
    box.x = x;
    for (const child of box.children) place(child, x + box.width + COLUMN_GAP);
    const [first, last] = [box.children[0], box.children.at(-1)];
    box.y = first && last ? (first.y + last.y) / 2 : MARGIN + ROW * rows++;
  };
  place(root, MARGIN / 2);
}

/** An outline, for a narrow pane: children are indented below their parent, or beside it if it has only one. */
export function layOutIndented<T>(root: Box<T>): void {
  let rows = 0;
  const place = (box: Box<T>, x: number) => {
    box.x = x;
    box.y = MARGIN + ROW * rows;
    const [only, second] = box.children;
    const beside = x + box.width + COLUMN_GAP;
    if (only && !second && only.children.length === 0 && beside + only.width < OUTLINE_WIDTH) {
      place(only, beside);
      return;
    }
    for (const child of box.children) {
      rows++;
      place(child, x + INDENT);
    }
  };
  place(root, MARGIN / 2);
}

/** Grows downwards. Each subtree moves left until it would touch an earlier one. */
export function layOutDown<T>(root: Box<T>): void {
  /** Returns the subtree's left and right edge at each depth. */
  const place = (box: Box<T>, depth: number): [number, number][] => {
    box.y = MARGIN + LEVEL * depth;
    const [first, last] = [box.children[0], box.children.at(-1)];
    const outline = first ? place(first, depth + 1) : [];
    for (const child of box.children.slice(1)) {
      const edges = place(child, depth + 1);
      const overlaps = outline
        .slice(0, edges.length)
        .map(([, right], level) => right - (edges[level]?.[0] ?? 0));
      const distance = Math.max(...overlaps) + SIBLING_GAP;
      for (const moved of flatten(child)) moved.x += distance;
      for (const [level, [left, right]] of edges.entries()) {
        outline[level] = [outline[level]?.[0] ?? left + distance, right + distance];
      }
    }
    box.x = (first && last ? (middle(first) + middle(last)) / 2 : 0) - box.width / 2;
    outline.unshift([box.x, box.x + box.width]);
    return outline;
  };
  const left = Math.min(...place(root, 0).map(([edge]) => edge));
  for (const box of flatten(root)) box.x += MARGIN / 2 - left;
}

export function middle(box: Box<unknown>): number {
  return box.x + box.width / 2;
}

export function flatten<T>(root: Box<T>): Box<T>[] {
  const boxes: Box<T>[] = [];
  const visit = (box: Box<T>) => {
    boxes.push(box);
    box.children.forEach(visit);
  };
  visit(root);
  return boxes;
}
