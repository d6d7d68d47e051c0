// How the time to analyse a trace grows with its tasks.

import { openLaboratory, printTable } from './analyses.js';

/** A balanced tree with N leaves has 3N - 2 tasks. */
const PROGRAM = 'tree(1) :- !.\ntree(N) :- A is N // 2, B is N - A, tree(A) & tree(B).';
const TASKS = [62_500, 250_000, 1_000_000];

/** Runs in the page. The time includes sending the text to the worker and parsing it. */
async function measure([leaves, runs]) {
  const trace = await globalThis.prolog.record(`tree(${leaves})`);
  let [ms, tasks] = [Infinity, 0];
  for (let round = 0; round < runs; round++) {
    const start = performance.now();
    ({ tasks } = await globalThis.prolog.speedups(trace, { processors: 8 }));
    ms = Math.min(ms, performance.now() - start);
  }
  return { ms, tasks, bytes: trace.length };
}

export async function run({ browser, origin, runs }) {
  const laboratory = await openLaboratory(browser, origin);
  await laboratory.load({ agents: 1, lockstep: 0, trace: 'tasks', eventLimit: 5_000_000 }, PROGRAM);
  const rows = [];
  let allRight = true;
  for (const wanted of TASKS) {
    const { ms, tasks, bytes } = await laboratory.page.evaluate(measure, [(wanted + 2) / 3, runs]);
    allRight &&= tasks === wanted;
    rows.push([tasks, (bytes / 1e6).toFixed(0), ms.toFixed(0), ((1000 * ms) / tasks).toFixed(2)]);
  }
  printTable('Both schedulers on 1 to 8 processors', ['tasks', 'trace, MB', 'ms', 'µs a task'], rows);
  await laboratory.page.close();
  return allRight;
}
