// What ACE's optimisations save, beside Tables 5, 8 and 9 of its paper; and what teams gain, in virtual time.

import { readProgram } from './analyses.js';
import { runInLockstep } from './lockstep.js';

const AND_PARALLEL = ['lpco', 'shallow', 'processor-determinacy', 'families'];

/** Each program's goal, and the paper's counts without and with the optimisation. */
const PROGRAMS = {
  tak: { goal: 'tak(14, 10, 3, _)', table5: '3558 > 2372', table9: '4744 > 21-29' },
  hanoi: { goal: 'hanoi(11, a, b, c, _)', table5: '4094 > 2047' },
  deriv: {
    goal: 'expression(1024, _E), d(_E, x, _)',
    table5: '174 > 87',
    table8: '134/87 > 0/1',
    table9: '2109 > 11',
  },
  occur: {
    goal: 'lists(7, _L), occur_all([1, 2, 3, 4, 5, 6, 7], _L, _)',
    table5: '100 > 50',
    table8: '95/50 > 40/1',
    table9: '150 > 12-13',
  },
  matrix: { goal: 'square(30, _M), product(_M, _M, _)', table5: '1798 > 899', table8: '1638/1599 > 0/1' },
};

const TABLES = {
  table5: { title: 'Markers on one agent: processor determinacy', agents: 1, on: ['processor-determinacy'] },
  table8: { title: 'Markers/frames on one agent: lpco and shallow', agents: 1, on: ['lpco', 'shallow'] },
  table9: { title: 'Markers on ten agents: families', agents: 10, on: ['families'] },
};

const SEARCHES = {
  queens: 'aggregate_all(count, queens(11, _), 2680)',
  langford: 'aggregate_all(count, langford_list(8, _), 300)',
};

const BOTH = 'aggregate_all(count, (member(_N, [20, 20, 20]), work(_N)), 3)';
const WORK = `
  work(N) :- plain(N, _), fib(N, _).
  plain(N, N) :- N < 2, !.
  plain(N, F) :- A is N - 1, B is N - 2, plain(A, X), plain(B, Y), F is X + Y.`;

const source = (name) => readProgram(`idra/${name}`);

async function printTables(measure) {
  for (const [table, { title, agents, on }] of Object.entries(TABLES)) {
    console.log(`${title}; all off > that on (the paper's in brackets)`);
    const show = (stats) => (table === 'table8' ? `${stats.markers}/${stats.parcall_frames}` : stats.markers);
    for (const [name, { goal, [table]: paper = '-' }] of Object.entries(PROGRAMS)) {
      const count = async (without) => show(await measure({ agents, without }, source(name), goal));
      const [before, after] = [
        await count(AND_PARALLEL),
        await count(AND_PARALLEL.filter((other) => !on.includes(other))),
      ];
      console.log(
        `  ${name.padEnd(8)}${`${before} > ${after}`.padEnd(26)}(${paper})`.padEnd(56) +
          `all on: ${await count([])}`,
      );
    }
  }
}

async function printTeams(measure) {
  const teams = { agents: 8, orParallel: true };
  for (const [name, goal] of Object.entries(SEARCHES)) {
    const program = source(name);
    const [alone, shared] = [
      await measure({ agents: 1 }, program, goal),
      await measure(teams, program, goal),
    ];
    console.log(`${name} on 8 agents: ${(alone.virtual_time / shared.virtual_time).toFixed(2)}x`);
  }
  const withData = 'numlist(1, 20000, _Data), aggregate_all(count, queens(9, _), 352), length(_Data, _)';
  for (const [label, goal] of [
    ['alone', 'aggregate_all(count, queens(9, _), 352)'],
    ['after a list of 20,000', withData],
  ]) {
    const copies = [];
    for (const without of [['incremental-copying'], []]) {
      const { bytes_copied, or_shares } = await measure({ ...teams, without }, source('queens'), goal);
      copies.push(`${bytes_copied} bytes in ${or_shares} copies`);
    }
    console.log(`9 queens ${label}: total ${copies[0]}; incremental ${copies[1]}`);
  }
  const time = async (options) => (await measure(options, source('fib') + WORK, BOTH)).virtual_time;
  const baseline = await time({ agents: 1, sequential: true });
  const kinds = { and: { agents: 8 }, or: { ...teams, sequential: true }, both: teams };
  for (const [kind, options] of Object.entries(kinds)) {
    console.log(
      `A program with both kinds, on 8 agents with ${kind}: ${(baseline / (await time(options))).toFixed(2)}x`,
    );
  }
}

export async function run({ browser, origin }) {
  const page = await browser.newPage();
  await page.goto(`${origin}/tests/support/blank.html`);
  const measure = async (options, program, goal) => {
    const [{ text, stats }] = await runInLockstep(page, options, program, [`once((${goal}))`]);
    if (!text) throw new Error(`${goal} failed under ${JSON.stringify(options)}`);
    return stats;
  };
  await printTables(measure);
  await printTeams(measure);
  await page.close();
}
