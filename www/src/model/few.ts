// Lists that mostly have one item. A long recording has millions, and every array is two more objects for the garbage
// collector, which holds up the page while it marks them.

export type Few<T> = T | T[] | null;

const NONE: readonly never[] = [];
/** Up to this length a list is copied to grow, since `push` would leave room for sixteen more. */
const SHORT = 8;

export function listOf<T>(few: Few<T>): readonly T[] {
  return few === null ? NONE : Array.isArray(few) ? few : [few];
}

/** `few` itself may be changed. */
export function withItem<T>(few: Few<T>, item: T): Few<T> {
  if (few === null) return item;
  if (!Array.isArray(few)) return [few, item];
  if (few.length < SHORT) return few.concat([item]);
  few.push(item);
  return few;
}
