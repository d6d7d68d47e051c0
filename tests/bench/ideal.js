// Ideal speedups in virtual time, beside IDRA's Tables 3 to 6 and Table 1 of the simulation study.

import { beside, openLaboratory, printTable, readProgram } from './analyses.js';
import { AND_PARALLEL, OR_PARALLEL, OTHER_LISTS, PROCESSORS, STUDY } from './papers.js';

const ONE_AGENT = { agents: 1, lockstep: 0 };
const MOST = { processors: PROCESSORS.at(-1) };

const cells = (ours, theirs) => PROCESSORS.map((count, column) => beside(ours(count), theirs[column]));

async function compareWithIdra(laboratory, programs, kind, trace, options) {
  const [maximumRows, idealRows] = [[], []];
  for (const [name, { program, setup, goal, paper }] of Object.entries(programs)) {
    const text = readProgram(`idra/${program}`);
    await laboratory.load({ ...ONE_AGENT, trace }, text, setup);
    const { maximum, subsets, andp, tasks, work } = await laboratory.speedups(goal, MOST);
    maximumRows.push([
      name,
      beside(tasks, paper.tasks, 0),
      beside(maximum.speedup, paper.maximum[0]),
      beside(maximum.processors, paper.maximum[1], 0),
      beside(maximum.efficiency, paper.maximum[2]),
    ]);
    const real = {};
    for (const agents of PROCESSORS) {
      await laboratory.load({ ...options, agents, lockstep: 0 }, text, setup);
      real[agents] = work / (await laboratory.stats(goal)).virtual_time;
    }
    idealRows.push([
      name,
      ...cells((count) => subsets[count - 1], paper.subsets),
      ...cells((count) => andp[count - 1], paper.andp),
      ...cells((count) => real[count], paper.real),
    ]);
  }
  printTable(`Maximum ${kind}`, ['program', 'tasks', 'speedup', 'processors', 'efficiency'], maximumRows);
  const columns = ['subsets', 'andp', 'run'].flatMap((name) => PROCESSORS.map((count) => `${name} ${count}`));
  printTable(`Ideal ${kind}`, ['program', ...columns], idealRows);
}

async function compareWithStudy(laboratory) {
  const rows = [];
  for (const [name, { program, setup, goal, paper }] of Object.entries(STUDY)) {
    await laboratory.load(
      { ...ONE_AGENT, trace: 'tasks', eventLimit: 5_000_000 },
      readProgram(program),
      setup,
    );
    const simulation = await laboratory.simulate(goal, MOST);
    if (simulation.truncated) throw new Error(`The trace of ${name} is truncated.`);
    for (const [row, theirs] of Object.entries(paper)) {
      const [policy, answers] = row.split(' ');
      const { times, speedups } = simulation[policy][answers];
      rows.push([
        name,
        row,
        ...cells((count) => times[0] / times[count - 1], theirs),
        speedups[0].toFixed(2),
      ]);
    }
  }
  const head = [
    'program',
    'approach',
    ...PROCESSORS.map((count) => `${count} agents`),
    '1 agent against Prolog',
  ];
  printTable('The simulator', head, rows);
}

async function sortOtherLists(laboratory) {
  const speedups = [];
  for (const setup of OTHER_LISTS) {
    await laboratory.load({ ...ONE_AGENT, trace: 'tasks' }, readProgram(STUDY.qsort.program), setup);
    speedups.push((await laboratory.simulate(STUDY.qsort.goal, MOST)).seqback.all.speedups.at(-1));
  }
  const [least, most] = [Math.min(...speedups).toFixed(2), Math.max(...speedups).toFixed(2)];
  console.log(
    `\nOn ${speedups.length} other lists, qsort on ${MOST.processors} agents gives from ${least} to ${most}.`,
  );
}

export async function run({ browser, origin }) {
  const laboratory = await openLaboratory(browser, origin);
  console.log("The papers' figures are in brackets. A `run` is Tandem itself, under lockstep.");
  await compareWithIdra(laboratory, AND_PARALLEL, 'and-parallelism', 'tasks', {});
  await compareWithIdra(laboratory, OR_PARALLEL, 'or-parallelism', 'choices', { orParallel: true });
  await compareWithStudy(laboratory);
  await sortOtherLists(laboratory);
  await laboratory.page.close();
}
