// Colouring and indentation only. Whether a text is valid Prolog is for the engine's reader to say.

import { HighlightStyle, StreamLanguage, type StringStream } from '@codemirror/language';
import { tags } from '@lezer/highlight';

interface State {
  inComment: boolean;
  /** The quote that a continued line has left open. */
  quote: string | null;
  inClause: boolean;
}

const NUMBER =
  /^(0'(\\.|''|.)|0x[\da-fA-F]+|0o[0-7]+|0b[01]+|\d+'[\da-zA-Z]+|\d+r\d+|\d+(\.\d+([eE][+-]?\d+)?)?)/u;
const VARIABLE = /^[\p{Lu}_][\p{L}\p{N}_]*/u;
const NAME = /^\p{L}[\p{L}\p{N}_]*/u;
const SYMBOL = /^[-+*/\\^<>=~:.?@#&$]+/;

function comment(stream: StringStream, state: State): string {
  state.inComment = !stream.match(/^.*?\*\//);
  if (state.inComment) stream.skipToEnd();
  return 'comment';
}

function quoted(stream: StringStream, state: State, quote: string): string {
  state.quote = null;
  for (let next = stream.next(); next && next !== quote; next = stream.next()) {
    if (next !== '\\') continue;
    if (stream.eol()) state.quote = quote;
    else if (!stream.match(/^(x[\da-fA-F]+|[0-7]+)\\/)) stream.next();
  }
  return 'string';
}

function token(stream: StringStream, state: State): string | null {
  if (state.inComment || (!state.quote && stream.match('/*'))) return comment(stream, state);
  if (state.quote) return quoted(stream, state, state.quote);
  if (stream.eatSpace()) return null;
  if (stream.match(/^%.*/)) return 'comment';

  const startsClause = !state.inClause;
  state.inClause = true;
  if (stream.match(NUMBER)) return 'number';
  if (stream.match(VARIABLE)) return 'variableName';
  if (!startsClause && stream.match(/^ins?(?=\s+[\w(-])/)) return 'operator';
  if (stream.match(NAME)) return startsClause ? 'heading' : 'atom';
  if (stream.match("'&!'")) return 'controlOperator';
  if (stream.match(SYMBOL)) {
    const symbol = stream.current();
    if (symbol === '.' && stream.match(/^(\s|%|$)/, false)) state.inClause = false;
    return symbol === '&' ? 'controlOperator' : 'operator';
  }
  const next = stream.next() ?? '';
  if (`'"\``.includes(next)) return quoted(stream, state, next);
  return next === '!' || next === ';' ? 'operator' : 'punctuation';
}

export const prolog = StreamLanguage.define<State>({
  name: 'prolog',
  startState: () => ({ inComment: false, quote: null, inClause: false }),
  token,
  indent: (state, _line, context) => (state.inClause ? context.unit : 0),
  languageData: {
    commentTokens: { line: '%', block: { open: '/*', close: '*/' } },
    closeBrackets: { brackets: ['(', '[', '{'] },
  },
});

export const highlighting = HighlightStyle.define([
  { tag: tags.comment, class: 'code-comment' },
  { tag: [tags.string, tags.number], class: 'code-literal' },
  { tag: tags.variableName, class: 'code-variable' },
  { tag: tags.heading, class: 'code-head' },
  { tag: tags.operator, class: 'code-operator' },
  { tag: tags.controlOperator, class: 'code-parallel' },
]);
