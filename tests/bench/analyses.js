// What the suites of the analyses share.

import { readFileSync } from 'node:fs';

export const readProgram = (path) => readFileSync(new URL(`programs/${path}.pl`, import.meta.url), 'utf8');

/** Runs in the page: loads a program, runs its `setup`, and keeps the engine as `prolog`. */
async function start([options, program, setup]) {
  const { Prolog } = await import('tandem-prolog');
  await globalThis.prolog?.close();
  globalThis.prolog = await Prolog.create(options);
  const problems = await globalThis.prolog.consult(setup ? `${program}\n:- ${setup}.` : program);
  if (problems.length > 0) throw new Error(problems[0].message);
}

/** Runs in the page. The goal must succeed. */
async function time(goal) {
  const answers = globalThis.prolog.query(goal);
  if ((await answers.next()).done) throw new Error(`${goal} fails`);
  await answers.return();
  return globalThis.prolog.stats();
}

/** Runs in the page. The goal must succeed. */
async function analyse([method, goal, answers, options]) {
  const trace = await globalThis.prolog.record(goal, { answers });
  if (!trace.includes('"kind":"answer","goal":0')) throw new Error(`${goal} fails`);
  return globalThis.prolog[method](trace, options);
}

/** One engine at a time, in a page of its own. */
export async function openLaboratory(browser, origin) {
  const page = await browser.newPage();
  await page.goto(`${origin}/tests/support/blank.html`);
  return {
    page,
    load: (options, program, setup) => page.evaluate(start, [options, program, setup]),
    stats: (goal) => page.evaluate(time, goal),
    speedups: (goal, options) => page.evaluate(analyse, ['speedups', goal, 1, options]),
    simulate: (goal, options) => page.evaluate(analyse, ['simulate', goal, Infinity, options]),
  };
}

/** Prints a Markdown table, so that the docs can take it as it is. */
export function printTable(title, head, rows) {
  console.log(`\n${title}\n`);
  for (const row of [head, head.map(() => '---'), ...rows]) console.log(`| ${row.join(' | ')} |`);
}

export const beside = (ours, theirs, digits = 2) => `${ours.toFixed(digits)} (${theirs.toFixed(digits)})`;
