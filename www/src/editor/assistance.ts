// Diagnostics, completion and hover help.

import { autocompletion, type Completion, type CompletionContext } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { linter, type Diagnostic } from '@codemirror/lint';
import type { EditorState, Text } from '@codemirror/state';
import { hoverTooltip } from '@codemirror/view';
import type { Position } from 'tandem-prolog';
import reference from '../../../engine/library/reference.tsv?raw';
import { askReader } from '../session/engines';
import { allFiles } from '../session/files';
import { program, shownFile } from '../session/workspace';
import { isProlog } from '../store/files';

const PREDICATES = reference
  .trim()
  .split('\n')
  .map((row) => {
    const [indicator = '', signature = '', , help = ''] = row.split('\t');
    return { name: indicator.slice(0, indicator.lastIndexOf('/')), signature, help };
  });

const LIBRARY_COMPLETIONS: Completion[] = PREDICATES.filter(({ name }) => /^[a-z]/.test(name)).map(
  ({ name, signature, help }) => ({
    label: name,
    detail: signature.startsWith(name) ? signature.slice(name.length) : signature,
    info: help,
  }),
);

/** The engine counts columns in code points, and the editor in UTF-16 units. */
function offsetOf(doc: Text, position: Position | null): number {
  if (!position) return 0;
  if (position.line > doc.lines) return doc.length;
  const line = doc.line(Math.max(1, position.line));
  return (
    line.from +
    Array.from(line.text)
      .slice(0, position.column - 1)
      .join('').length
  );
}

function otherPrologTexts(): string[] {
  return allFiles(program.peek())
    .filter(({ name }) => isProlog(name) && name !== shownFile.peek())
    .map(({ text }) => text);
}

/** Checks a text with the operators that the program's other files declare. */
async function check(text: string) {
  const operators = otherPrologTexts().flatMap(
    (other) => other.match(/\bop\(\d+,[^\n%]*?\)(?=\s*[.,\]])/g) ?? [],
  );
  if (operators.length === 0 || text.startsWith('#!')) return askReader((reader) => reader.check(text));
  const preamble = operators.map((operator) => `:- ${operator}. `).join('');
  const problems = await askReader((reader) => reader.check(`${preamble}\n${text}`));
  return problems.flatMap(({ position, ...rest }) =>
    position && position.line > 1 ? { ...rest, position: { ...position, line: position.line - 1 } } : [],
  );
}

const diagnostics = linter(
  async ({ state }) => {
    const problems = await check(state.doc.toString()).catch(() => []);
    return problems.map(({ severity, message, position }): Diagnostic => {
      const from = offsetOf(state.doc, position);
      const token = syntaxTree(state).resolveInner(from, 1);
      return { from, to: token.from === from && !token.type.isTop ? token.to : from, severity, message };
    });
  },
  { delay: 300 },
);

function isProse(state: EditorState, offset: number): boolean {
  return ['comment', 'string'].includes(syntaxTree(state).resolveInner(offset, -1).name);
}

function complete(context: CompletionContext) {
  const word = context.matchBefore(/\w+/);
  if (!word || !/^[a-z]/.test(word.text) || isProse(context.state, context.pos)) return null;
  if (word.text.length < 3 && !context.explicit) return null;
  const heads = new Set(
    [context.state.doc.toString(), ...otherPrologTexts()].join('\n').match(/^[a-z]\w*/gm),
  );
  heads.delete(word.text);
  const own = [...heads].map((label) => ({ label, detail: 'in this program', boost: 1 }));
  return { from: word.from, options: [...own, ...LIBRARY_COMPLETIONS], validFor: /^\w*$/ };
}

const help = hoverTooltip(({ state }, offset, side) => {
  const token = syntaxTree(state).resolveInner(offset, side);
  const name = state.sliceDoc(token.from, token.to).replace(/^'(.*)'$/, '$1');
  const entries = PREDICATES.filter((predicate) => predicate.name === name);
  if (entries.length === 0 || token.name === 'punctuation') return null;

  const dom = document.createElement('dl');
  dom.className = 'help';
  const add = (tag: string, text: string) =>
    (dom.appendChild(document.createElement(tag)).textContent = text);
  for (const [index, entry] of entries.entries()) {
    add('dt', entry.signature);
    if (entry.help !== entries[index + 1]?.help) add('dd', entry.help);
  }
  return { pos: token.from, end: token.to, create: () => ({ dom }) };
});

export const assistance = [diagnostics, autocompletion({ override: [complete], icons: false }), help];
