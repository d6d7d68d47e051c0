/** A Prolog term. Equal subterms may be one object, and a cyclic term is a cycle of objects. */
export type Term =
  | { type: 'variable'; name: string }
  /** The value is a `bigint` only where a `number` could not hold it exactly. */
  | { type: 'integer'; value: number | bigint }
  | { type: 'float'; value: number }
  | { type: 'atom'; name: string }
  | { type: 'string'; text: string }
  /** A proper list has no `tail`. `[]` is a list without items. */
  | { type: 'list'; items: Term[]; tail?: Term }
  | { type: 'compound'; name: string; args: Term[] };
