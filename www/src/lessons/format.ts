// Reads a lesson from Markdown. docs/teaching.md describes the format.

import { lexer, type Token, type Tokens } from 'marked';
import { VIEWS, type View } from '../session/workspace';
import {
  asInteger,
  asOneOf,
  asText,
  DEFAULT_SETTINGS,
  FormatError,
  MAX_AGENTS,
  SETTING_NAMES,
  settingsFromText,
  type Program,
  type Settings,
} from '../store/settings';

const VERSION = 1;
/** Markdown's reader takes quadratic time on some texts, and recurses on nested ones. */
const MOST_CHARACTERS = 50_000;
const MOST_LEVELS = 20;
const HEAD_KEYS = ['version', 'title', 'summary', 'query', 'view', ...SETTING_NAMES];
const STOP_KEYS = ['event', 'goal', 'text', 'agent', 'nth', 'query', 'view', ...SETTING_NAMES];

/** Describes an event, so that a lesson survives a change in the schedule. */
export interface Description {
  event: string;
  goal: string | undefined;
  text: string | undefined;
  /** Counted from 1. */
  agent: number | undefined;
  nth: number;
}

export interface Question {
  choices: { tokens: Token[]; correct: boolean }[];
  explanation: Token[];
}

/** The introduction, or a stop. */
export interface Page {
  title: string;
  body: Token[];
  question: Question | null;
  /** Without one, the page shows the start of the run. */
  stop: Description | null;
  query: string;
  settings: Settings;
  view: View | null;
}

export interface Lesson {
  source: string;
  summary: string;
  program: Program;
  pages: Page[];
}

type Fields = Record<string, string | undefined>;

function parseFields(text: string, keys: readonly string[]): Fields {
  const fields: Fields = {};
  for (const line of text.split('\n').filter((line) => line.trim() !== '')) {
    const [, key = line.trim(), value] = /^([\w-]+):(.*)$/.exec(line) ?? [];
    if (!keys.includes(key) || value === undefined) {
      throw new FormatError(`"${line.trim()}" should start with one of ${keys.join(', ')} and a colon`);
    }
    fields[key] = value.trim();
  }
  return fields;
}

function applyFields(page: Page, fields: Fields): void {
  if (fields.mode === 'run')
    throw new FormatError('a lesson needs a run that repeats, so its mode cannot be run');
  page.settings = settingsFromText(fields, page.settings);
  page.query = fields.query ?? page.query;
  if (fields.view !== undefined) page.view = asOneOf(fields.view, 'view', VIEWS);
}

function parseStop(fields: Fields): Description | null {
  if (fields.event === undefined) return null;
  return {
    event: fields.event,
    goal: fields.goal,
    text: fields.text,
    agent: fields.agent === undefined ? undefined : asInteger(Number(fields.agent), 'agent', 1, MAX_AGENTS),
    nth: asInteger(Number(fields.nth ?? 1), 'nth', 1, 1_000_000),
  };
}

function parseQuestion(list: Tokens.List, title: string): Question {
  const choices = list.items.map((item) => ({ tokens: item.tokens, correct: item.checked === true }));
  if (!choices.some(({ correct }) => correct)) {
    throw new FormatError(`the question under "${title}" needs a right answer, marked [x]`);
  }
  return { choices, explanation: [] };
}

function isTooDeep(tokens: readonly Token[], levels: number): boolean {
  return (tokens as Tokens.Generic[]).some(
    ({ tokens, items }) =>
      levels === 0 || isTooDeep((items as Token[] | undefined) ?? tokens ?? [], levels - 1),
  );
}

function readMarkdown(markdown: string): Tokens.Generic[] {
  try {
    const tokens = lexer(markdown);
    if (!isTooDeep(tokens, MOST_LEVELS)) return tokens;
  } catch {
    // The stack has overflowed, which browsers report in different ways.
  }
  throw new FormatError('its lists, quotes or emphasis are nested too deeply');
}

export function parseLesson(source: string): Lesson {
  if (source.length > MOST_CHARACTERS) throw new FormatError('a lesson can have 50,000 characters at most');
  const [, front, markdown = ''] =
    /^---[ \t]*\n(.*?)\n---[ \t]*\n(.*)$/s.exec(source.replace(/\r\n?/g, '\n').trimStart()) ?? [];
  if (front === undefined)
    throw new FormatError('a lesson starts with its settings between two lines of ---');
  if (!new RegExp(`^version: *${VERSION} *$`, 'm').test(front)) {
    throw new FormatError(`this page reads lessons with "version: ${VERSION}"`);
  }
  const head = parseFields(front, HEAD_KEYS);
  const name = asText(head.title, 'the title');
  const query = asText(head.query, 'the query');
  const blank = () => ({ body: [], question: null, stop: null });
  let page: Page = { ...blank(), title: name, query, settings: DEFAULT_SETTINGS, view: null };
  applyFields(page, head);
  const { settings } = page;
  const pages = [page];
  let text: string | undefined;

  for (const token of readMarkdown(markdown)) {
    if (token.type === 'heading' && token.depth === 2) {
      pages.push((page = { ...page, ...blank(), title: String(token.text) }));
    } else if (token.type === 'code' && token.lang === 'prolog' && text === undefined) {
      text = `${String(token.text)}\n`;
    } else if (token.type === 'code' && token.lang === 'stop') {
      const fields = parseFields(String(token.text), STOP_KEYS);
      applyFields(page, fields);
      page.stop = parseStop(fields);
    } else if (token.type === 'list' && (token as Tokens.List).items.every((item) => item.task)) {
      page.question = parseQuestion(token as Tokens.List, page.title);
    } else {
      (page.question?.explanation ?? page.body).push(token);
    }
  }
  const program = {
    name,
    text: asText(text, 'the program, in a prolog code block,'),
    files: [],
    query,
    settings,
  };
  return { source, summary: head.summary ?? '', program, pages };
}
