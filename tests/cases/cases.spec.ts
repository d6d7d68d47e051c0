// Runs the cases of this folder in a browser; main.rs runs the same files natively.

import { readdirSync, readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import type { Options } from 'tandem-prolog';
import { expect, test } from '../api/fixtures.js';

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');
const list = (folder: string, ending: string): string[] =>
  readdirSync(new URL(folder, import.meta.url))
    .filter((name) => name.endsWith(ending))
    .map((name) => folder + name);

/** What each goal writes up to its first answer, on one engine. */
function outputs(page: Page, program: string, goals: string[], options: Options): Promise<string[]> {
  return page.evaluate(
    async ({ program, goals, options }) => {
      const prolog = await load(program, options);
      const all = [];
      for (const goal of goals) {
        let output = '';
        await first(prolog.query(goal, { onOutput: (text) => (output += text) }));
        all.push(output);
      }
      await prolog.close();
      return all;
    },
    { program, goals, options },
  );
}

const FILES: [path: string, options: Options][] = [
  ...list('recorded/', '.tsv').map((path): [string, Options] => [path, {}]),
  ['specified/differences.tsv', {}],
  ['specified/iso.tsv', { iso: true }],
  ['specified/limits.tsv', { memory: '256M' }],
  ['specified/parallel.tsv', {}],
];

for (const [path, options] of FILES) {
  test(path, async ({ page }) => {
    const cases = read(path)
      .split('\n')
      .filter((line) => line !== '' && !line.startsWith('#'));
    const goals = cases.map((line) => line.replace(/\t.*/, ''));
    const queries = goals.map((goal) => `case_result('${goal.replace(/[\\']/g, '\\$&')}', R), write(R)`);
    const results = await outputs(page, read('driver.pl') + read('helpers.pl'), queries, options);
    expect(cases).not.toEqual([]);
    expect(goals.map((goal, index) => [goal, results[index]].join('\t'))).toEqual(cases);
  });
}

test('whole programs', async ({ page }) => {
  for (const path of list('programs/', '.pl')) {
    expect(await outputs(page, read(path), ['main'], {}), path).toEqual([read(path.replace(/pl$/, 'out'))]);
  }
});
