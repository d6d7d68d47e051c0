// The cases of tests/survival/ on workers; tests/cli/survival.rs runs them natively.

import { readFileSync } from 'node:fs';
import { expect, test } from './fixtures.js';

const read = (path: string): string => readFileSync(new URL(path, import.meta.url), 'utf8');
const PROGRAM = read('../cases/helpers.pl') + read('../survival/program.pl');

test('huge and endless goals work or end in a catchable error on another agent', async ({ page }) => {
  test.slow();
  const cases = read('../survival/cases.tsv').trimEnd().split('\n');
  let stolen = 0;
  for (const [megabytes, goal, expected] of cases.map((line) => line.split('\t'))) {
    const { output, steals } = await page.evaluate(
      async ([program, memory, goal]) => {
        const prolog = await load(program, { memory });
        let output = '';
        await first(prolog.query(goal, { onOutput: (text) => (output += text) }));
        const { steals } = await prolog.stats();
        await prolog.close();
        return { output, steals };
      },
      [PROGRAM, `${megabytes}M`, `\\+ \\+ outcome((${goal}))`] as const,
    );
    expect(output, goal).toBe(expected);
    stolen += Number(steals > 0);
  }
  expect(stolen).toBeGreaterThan(cases.length / 2);
});

test('endless atoms and clauses together fit beside the default budget', async ({ page }) => {
  test.slow();
  const answers = await page.evaluate(async (program) => {
    const prolog = await load(program);
    const atoms = "format(atom(_A), '~*c', [2000, 0'a]), verdict(endlessly(_N, atom_concat(_A, _N, _)), X)";
    const clauses = 'numlist(1, 200, _L), verdict(endlessly(_, assertz(fact(_L))), Y), abolish(fact/1)';
    return [
      ...(await texts(prolog.query(`${atoms}, ${clauses}`))),
      ...(await texts(prolog.query('fib(20, F)'))),
    ];
  }, PROGRAM);
  expect(answers).toEqual(['X = atoms,\nY = memory', 'F = 6765']);
});

test('a thousand queries, half of them stopped, leak neither budget nor workers', async ({ page }) => {
  test.slow();
  const { growth, stopped } = await page.evaluate(async (program) => {
    const prolog = await load(program, { memory: '64M' });
    const used = [];
    let stopped = 0;
    for (const count of [100, 1000]) {
      for (let number = 0; number < count; number++) {
        const signal = number % 2 === 0 ? AbortSignal.timeout((number * 7919) % 11) : undefined;
        const query = () => first(prolog.query(`run_query(${number})`, signal && { signal }));
        if (signal) stopped += Number((await thrown(query)).name === 'TimeoutError');
        else await query();
      }
      const { text } = await first(prolog.query('statistics(stack, Used)'));
      used.push(Number(text.replace('Used = ', '')));
    }
    return { growth: Number(used[1]) - Number(used[0]), stopped };
  }, PROGRAM);
  expect(stopped).toBe(550);
  expect(growth).toBeLessThan(48 * 1024);
  expect(page.workers()).toHaveLength(3);
});
