// Lists that are mostly short. A long recording has millions, and every array is two more objects for the garbage
// collector, which holds up the page while it marks them.

/** A short list is its newest item, which leads to the one before through a field of its own: the list's `link`. */
export type Few<T> = T | T[] | null;

const SHORT = 8;

export function listOf<Link extends string, T extends Record<Link, T | null>>(
  few: Few<T>,
  link: Link,
): readonly T[] {
  if (Array.isArray(few)) return few;
  const items = [];
  for (let item: T | null = few; item; item = item[link]) items.push(item);
  return items.reverse();
}

/** `few` itself may be changed. */
export function withItem<Link extends string, T extends Record<Link, T | null>>(
  few: Few<T>,
  link: Link,
  item: T,
): Few<T> {
  if (Array.isArray(few)) {
    few.push(item);
    return few;
  }
  const items = listOf(few, link);
  if (items.length === SHORT) return [...items, item];
  (item as Record<Link, T | null>)[link] = few;
  return item;
}
