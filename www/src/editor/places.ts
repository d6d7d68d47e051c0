// Finds goals in the source. Events give the first line of a goal's clause, and the goal's text as it ran.

import { ensureSyntaxTree } from '@codemirror/language';
import type { EditorState } from '@codemirror/state';

const MOST_CLAUSE_LINES = 80;
const NECKS = [':-', '-->'];

export interface Place {
  from: number;
  to: number;
}

interface Token extends Place {
  text: string;
  kind: string;
}

/** The tokens of the body of the first rule that starts on `line`. */
function bodyTokens(state: EditorState, line: number): Token[] {
  const { from } = state.doc.line(line);
  const { to } = state.doc.line(Math.min(state.doc.lines, line + MOST_CLAUSE_LINES));
  const tokens: Token[] = [];
  ensureSyntaxTree(state, to)?.iterate({
    from,
    to,
    enter(node) {
      if (node.type.isTop || node.name === 'comment' || node.from < from) return;
      tokens.push({
        from: node.from,
        to: node.to,
        kind: node.name,
        text: state.sliceDoc(node.from, node.to),
      });
    },
  });
  const body = tokens.slice(tokens.findIndex(({ text }) => NECKS.includes(text)) + 1);
  const end = body.findIndex(({ text }) => text === '.');
  return end < 0 ? body : body.slice(0, end);
}

/** The goal's name, or else its comparison. */
const nameOf = (goal: string) => /^\(*([a-z]\w*)/.exec(goal)?.[1] ?? /\bis\b|[=<>\\@:]+/.exec(goal)?.[0];

/** About how far the goal around its name or operator reaches. */
function extent(state: EditorState, token: Token): Place {
  const line = state.doc.lineAt(token.to);
  if (token.kind === 'operator' || token.text === 'is') {
    const [before, after] = [state.sliceDoc(line.from, token.from), state.sliceDoc(token.to, line.to)];
    const operands = [/\w+\s*$/.exec(before), /^[^,;&]*[^,;&.\s]/.exec(after)].map(
      (match) => match?.[0].length ?? 0,
    );
    return { from: token.from - (operands[0] ?? 0), to: token.to + (operands[1] ?? 0) };
  }
  const rest = state.sliceDoc(token.to, line.to);
  let length = 0;
  for (let depth = 0; length < rest.length && (depth > 0 || (length === 0 && rest[0] === '(')); length++) {
    if (rest[length] === '(') depth++;
    if (rest[length] === ')') depth--;
  }
  return { from: token.from, to: token.to + length };
}

/** Of the goals with the right name, the one that has most words in common with `goal`. */
export function findGoal(state: EditorState, line: number, goal: string): Place | undefined {
  const words = new Set(goal.match(/\w+/g));
  const likeness = ({ from, to }: Place) =>
    state
      .sliceDoc(from, to)
      .match(/\w+/g)
      ?.filter((word) => words.has(word)).length ?? 0;
  const name = nameOf(goal);
  return bodyTokens(state, line)
    .filter(({ text }) => text === name)
    .map((token) => extent(state, token))
    .sort((a, b) => likeness(b) - likeness(a))[0];
}

/** The goal of that name which has `slot` others before it in a parallel conjunction. */
export function findSlot(state: EditorState, line: number, goal: string, slot: number): Place | undefined {
  const tokens = bodyTokens(state, line);
  const ampersands = tokens.filter(({ kind }) => kind === 'controlOperator');
  const named = tokens.filter(({ text }) => text === nameOf(goal));
  const inSlot = named.filter(
    ({ from }) => ampersands.filter((ampersand) => ampersand.from < from).length === slot,
  );
  const found = inSlot.at(slot === 0 ? -1 : 0) ?? named[0];
  return found && extent(state, found);
}

/** The head of the first clause for a goal that is written in no clause, as the query is. */
export function findHead(state: EditorState, goal: string): Place | undefined {
  const name = /^[a-z]\w*/.exec(goal)?.[0];
  const from = name && new RegExp(`^${name}\\b`, 'm').exec(state.doc.toString())?.index;
  if (!name || typeof from !== 'number') return undefined;
  return extent(state, { from, to: from + name.length, text: name, kind: 'heading' });
}

/** The `&` to the left of `slot`. Without `goals`, it is the first one of a conditional graph expression. */
export function findAmpersand(
  state: EditorState,
  line: number,
  goals: string[],
  slot: number,
): Place | undefined {
  const tokens = bodyTokens(state, line);
  const [first] = goals;
  const start = first === undefined ? tokens.find(({ text }) => text === '=>') : findGoal(state, line, first);
  const ampersands = tokens.filter(({ kind }) => kind === 'controlOperator');
  return ampersands.filter(({ from }) => from >= (start?.to ?? 0))[slot - 1] ?? ampersands[slot - 1];
}
