// What a trace of one worker predicts for two, against two real workers.

import { openLaboratory, printTable, readProgram } from './analyses.js';

const TOLERANCE = 0.15;

/** Coarse-grained: a task takes far longer than recording it. */
const PROGRAMS = {
  fibo: readProgram('parallel/fibo').replace('N =< 12', 'N =< 20'),
  mmat: readProgram('parallel/mmat'),
  qsort: readProgram('parallel/qsort'),
};
const GOAL = 'bench(_)';
/** The programs are short, and Chromium keeps a core busy for a while after opening a page. */
const ROUNDS_A_RUN = 4;
const SETTLING_MS = 5000;

export async function run({ browser, origin, runs }) {
  const [traced, one, two] = await Promise.all([1, 2, 3].map(() => openLaboratory(browser, origin)));
  await two.page.waitForTimeout(SETTLING_MS);
  const rows = [];
  for (const [name, program] of Object.entries(PROGRAMS)) {
    await traced.load({ agents: 1, trace: 'tasks' }, program);
    await one.load({ agents: 1, sequential: true }, program);
    await two.load({ agents: 2 }, program);
    let [best, oneMs, twoMs] = [{ work: Infinity }, Infinity, Infinity];
    // They take turns, so that a slow spell of the machine falls on all of them.
    for (let round = 0; round < runs * ROUNDS_A_RUN; round++) {
      const speedups = await traced.speedups(GOAL, { processors: 2 });
      if (speedups.work < best.work) best = speedups;
      oneMs = Math.min(oneMs, (await one.stats(GOAL)).wall_ms);
      twoMs = Math.min(twoMs, (await two.stats(GOAL)).wall_ms);
    }
    const [predicted, real] = [best.andp[1], oneMs / twoMs];
    const error = predicted / real - 1;
    const verdict = `${(100 * error).toFixed(1)}%${Math.abs(error) > TOLERANCE ? ', too far' : ''}`;
    rows.push([name, best.tasks, predicted.toFixed(2), real.toFixed(2), verdict]);
  }
  printTable('Speedup on two workers', ['program', 'tasks', 'andp', 'measured', 'difference'], rows);
  await Promise.all([traced, one, two].map(({ page }) => page.close()));
}
