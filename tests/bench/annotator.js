// Programs annotated automatically against the same programs annotated by hand, in virtual time.

import { openLaboratory, printTable, readProgram } from './analyses.js';

/** Each has a setup, which may be empty, and a goal. */
const PROGRAMS = {
  fib: ['', 'fib(18, _)'],
  tak: ['', 'tak(14, 10, 5, _)'],
  hanoi: ['', 'hanoi(11, a, b, c, _)'],
  quicksort: ['shuffled(2000, I), assertz(input(I))', 'input(L), quicksort(L, _)'],
  matrix: ['square(25, I), assertz(input(I))', 'input(M), product(M, M, _)'],
  deriv: ['expression(5000, I), assertz(input(I))', 'input(E), d(E, x, _)'],
};
const EIGHT = { agents: 8, lockstep: 1 };

export async function run({ browser, origin }) {
  const laboratory = await openLaboratory(browser, origin);
  const rows = [];
  for (const [name, [setup, goal]] of Object.entries(PROGRAMS)) {
    const ticks = async (options, program) => {
      await laboratory.load(options, program, setup);
      return (await laboratory.stats(goal)).virtual_time;
    };
    const byHand = readProgram(`idra/${name}`);
    const plain = byHand.replaceAll(' & ', ', ');
    const sequential = await ticks({ agents: 1, lockstep: 1 }, plain);
    const { text } = await laboratory.page.evaluate((plain) => globalThis.prolog.annotate(plain), plain);
    const hand = await ticks(EIGHT, byHand);
    const automatic = [await ticks(EIGHT, text), await ticks({ ...EIGHT, autoParallel: true }, plain)];
    const describe = (time) => `${(sequential / time).toFixed(2)} (${((100 * hand) / time).toFixed(0)}%)`;
    rows.push([name, (sequential / hand).toFixed(2), ...automatic.map(describe)]);
  }
  printTable('Speedup on 8 lockstep agents', ['program', 'by hand', '`annotate`', '`--auto-parallel`'], rows);
  await laboratory.page.close();
}
