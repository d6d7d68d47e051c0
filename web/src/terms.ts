/** A Prolog term. Equal subterms may be one object, and a cyclic term is a cycle of objects. */
export type Term =
  | { type: 'variable'; name: string }
  /** The value is a `bigint` only where a `number` could not hold it exactly. */
  | { type: 'integer'; value: number | bigint }
  /** In lowest terms, with a denominator above 1. */
  | { type: 'rational'; numerator: number | bigint; denominator: number | bigint }
  | { type: 'float'; value: number }
  | { type: 'atom'; name: string }
  | { type: 'string'; text: string }
  /** A proper list has no `tail`. `[]` is a list without items. */
  | { type: 'list'; items: Term[]; tail?: Term }
  | { type: 'compound'; name: string; args: Term[] };

/** `Node[]` as JSON. Node 0 is the root, and nodes refer to each other by index. */
export type EncodedTerm = string;

type Node =
  | Extract<Term, { type: 'variable' | 'atom' | 'string' }>
  | { type: 'integer'; digits: string }
  | { type: 'rational'; numerator: string; denominator: string }
  | { type: 'float'; value: number | 'Infinity' | '-Infinity' | 'NaN' }
  | { type: 'list'; items: number[]; tail: number | null }
  | { type: 'compound'; name: string; args: number[] };

function toInteger(digits: string): number | bigint {
  return Number.isSafeInteger(Number(digits)) ? Number(digits) : BigInt(digits);
}

function withoutChildren(node: Node): Term {
  switch (node.type) {
    case 'integer':
      return { type: 'integer', value: toInteger(node.digits) };
    case 'rational':
      return {
        type: 'rational',
        numerator: toInteger(node.numerator),
        denominator: toInteger(node.denominator),
      };
    case 'float':
      return { type: 'float', value: Number(node.value) };
    case 'list':
      return { type: 'list', items: [] };
    case 'compound':
      return { type: 'compound', name: node.name, args: [] };
    default:
      return node;
  }
}

/** Makes every object first and links them afterwards, so neither depth nor cycles matter. */
export function decodeTerm(encoded: EncodedTerm): Term {
  const nodes = JSON.parse(encoded) as Node[];
  const terms = nodes.map(withoutChildren);
  const termAt = (index: number) => terms[index] as Term;
  nodes.forEach((node, index) => {
    const term = termAt(index);
    if (node.type === 'compound' && term.type === 'compound') {
      term.args = node.args.map(termAt);
    } else if (node.type === 'list' && term.type === 'list') {
      term.items = node.items.map(termAt);
      if (node.tail !== null) term.tail = termAt(node.tail);
    }
  });
  return termAt(0);
}
