// The lessons, examples and benchmarks that come with the page.

import { DEFAULT_SETTINGS, type Program, type Settings } from '../store/settings';
import { parseLesson } from './format';

type Files = Record<string, string>;

export interface Example {
  shelf:
    'Examples' | 'Examples with constraints and tables' | 'Parallel benchmarks' | 'Sequential benchmarks';
  summary: string;
  program: Program;
}

const lessons: Files = import.meta.glob('../../lessons/*.md', {
  query: '?raw',
  import: 'default',
  eager: true,
});
const examples: Files = import.meta.glob('../../examples/*.pl', {
  query: '?raw',
  import: 'default',
  eager: true,
});
const benchmarks: Files = import.meta.glob(
  '../../../tests/bench/programs/{sequential,parallel,backtracking}/*.pl',
  {
    query: '?raw',
    import: 'default',
    eager: true,
  },
);

const BENCHMARK_AGENTS = 8;
const EXAMPLE_SETTINGS: Partial<Record<string, Partial<Settings>>> = {
  dinner: { backtracking: 'parback' },
  endless: { backtracking: 'parback' },
  family: { agents: 1 },
  fibonacci: { agents: 4 },
  cryptarithm: { agents: 1 },
  'shortest-paths': { agents: 1 },
  queens: { mode: 'run', agents: 1 },
  sudoku: { mode: 'run', agents: 1 },
  teams: { agents: 3, orParallel: true },
};

/** The file's name, without the number that orders it. */
function nameOf(path: string): string {
  return path.replace(/^.*\/(\d+-)?|\.\w+$/g, '');
}

/** A program's first comment describes it. */
function toExample(
  shelf: Example['shelf'],
  name: string,
  text: string,
  query: string,
  settings?: Partial<Settings>,
): Example {
  const summary = /^% (.*?[.?])$/ms.exec(text)?.[1]?.replaceAll('\n% ', ' ') ?? '';

  return {
    shelf,
    summary,
    program: { name, text, files: [], query, settings: { ...DEFAULT_SETTINGS, ...settings } },
  };
}

export const LESSONS = new Map(
  Object.entries(lessons).map(([path, source]) => [nameOf(path), parseLesson(source)]),
);
export const EXAMPLES = new Map<string, Example>();

for (const [path, source] of Object.entries(examples)) {
  const name = nameOf(path);
  const [queryLine = '', query = ''] = /\n+% \?- (.*)\.$/m.exec(source) ?? [];
  EXAMPLES.set(
    name,
    toExample(
      /clpfd|^:- table/m.test(source) ? 'Examples with constraints and tables' : 'Examples',
      name,
      source.replace(queryLine, ''),
      query,
      EXAMPLE_SETTINGS[name],
    ),
  );
}
for (const [path, source] of Object.entries(benchmarks)) {
  const folder = path.split('/').at(-2);
  const isSequential = folder === 'sequential';
  const hasBench = /^bench\(/m.test(source);
  // Those that pause instead of computing are meant for the virtual clock. The others are too long to record.
  const isTimed = hasBench || !source.includes('pause(');
  const settings: Partial<Settings> = {
    mode: isTimed ? 'run' : 'watch',
    agents: isSequential ? 1 : Math.min(isTimed ? navigator.hardwareConcurrency : Infinity, BENCHMARK_AGENTS),
    backtracking: isSequential || folder === 'parallel' ? 'seqback' : 'parback',
  };
  const shelf = isSequential ? 'Sequential benchmarks' : 'Parallel benchmarks';
  EXAMPLES.set(
    `${folder ?? ''}/${nameOf(path)}`,
    toExample(shelf, nameOf(path), source, hasBench ? 'bench(R)' : 'answer(X)', settings),
  );
}
