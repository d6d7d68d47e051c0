// seqback against parback on nondeterministic programs, in virtual time, beside Table 1 of the 2011 paper.

import { readProgram } from './analyses.js';
import { runInLockstep } from './lockstep.js';

const AGENTS = [1, 2, 4, 8];

/** The paper's speedups over sequential Prolog on 1, 2, 4 and 8 threads, and each program's number of answers. */
const PROGRAMS = {
  checkfiles: {
    answers: 3,
    paper: {
      'seqback first': [0.99, 1.09, 1.12, 1.13],
      'seqback all': [0.99, 1.05, 1.07, 1.08],
      'parback first': [3917, 8612, 17111, 44222],
      'parback all': [12915, 23409, 45818, 89571],
    },
  },
  illumination: {
    answers: 95,
    paper: {
      'seqback first': [1, 1.37, 1.56, 1.67],
      'seqback all': [1, 1.16, 1.24, 1.27],
      'parback first': [1120, 1725, 3380, 6910],
      'parback all': [8760, 16420, 31818, 65314],
    },
  },
  qsort_nd: {
    answers: 16,
    paper: {
      'seqback first': [0.94, 1.72, 2.92, 3.92],
      'seqback all': [0.91, 0.96, 0.99, 1],
      'parback first': [0.94, 1.72, 2.91, 3.91],
      'parback all': [4.29, 6.27, 9.9, 11.3],
    },
  },
};

const GOALS = {
  first: 'once(answer(_)), N = 1',
  all: 'findall(x, answer(_), _All), length(_All, N)',
};

function printRow(label, speedups, paper) {
  const format = (value) => value.toFixed(value < 100 ? 2 : 0);
  const cells = speedups.map((speedup, column) => `${format(speedup)} (${format(paper[column])})`);
  console.log(`  ${label.padEnd(26)}${cells.map((cell) => cell.padStart(18)).join('')}`);
}

export async function run({ browser, origin }) {
  const page = await browser.newPage();
  await page.goto(`${origin}/tests/support/blank.html`);
  console.log(`Speedup over \`sequential\` on ${AGENTS.join(', ')} agents, with the paper's in brackets.`);
  let allRight = true;
  for (const [name, { answers, paper }] of Object.entries(PROGRAMS)) {
    const program = readProgram(`backtracking/${name}`);
    const measure = async (options) => {
      const [first, all] = await runInLockstep(page, options, program, [GOALS.first, GOALS.all]);
      const runs = { first, all };
      if (runs.first.text !== 'N = 1' || runs.all.text !== `N = ${answers}`) {
        console.log(`  wrong result under ${JSON.stringify(options)}: ${JSON.stringify(runs)}`);
        allRight = false;
      }
      return runs;
    };
    console.log(name);
    const baseline = await measure({ agents: 1, sequential: true });
    for (const backtracking of ['seqback', 'parback']) {
      const columns = [];
      for (const agents of AGENTS) columns.push(await measure({ agents, backtracking }));
      for (const goal of Object.keys(GOALS)) {
        const label = `${backtracking} ${goal}`;
        const speedups = columns.map(
          (runs) => baseline[goal].stats.virtual_time / runs[goal].stats.virtual_time,
        );
        const relative = (row) => row.map((speedup) => speedup / row[0]);
        printRow(label, speedups, paper[label]);
        if (backtracking === 'parback')
          printRow('  over one agent', relative(speedups), relative(paper[label]));
      }
    }
  }
  await page.close();
  return allRight;
}
