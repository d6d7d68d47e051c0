// Each job at two sizes, a factor of ten apart.

import { measure } from './measure.js';
import { printRow } from './table.js';

const JOBS = {
  sorting: { size: 100_000, options: { agents: 1 } },
  database: { size: 50_000, options: { agents: 1 } },
  collecting: { size: 200_000, options: { agents: 1 } },
  memoing: { size: 20_000, options: { agents: 2, backtracking: 'parback' } },
  goals: { size: 50_000, options: { agents: 2 } },
};

export async function run({ browser, origin, runs }) {
  printRow('', ['N', 'ms at N, 10 N', 'factor', 'MB at N, 10 N', 'factor']);
  for (const [job, { size, options }] of Object.entries(JOBS)) {
    const results = [];
    for (const n of [size, 10 * size]) {
      const suite = {
        folder: 'growth',
        columns: { options },
        programs: { jobs: [`${job}(${n}, R)`, `${n}`] },
      };
      const [best] = await measure(browser, origin, suite, 'jobs', runs);
      if (best.error) {
        console.log(`${job}: ${best.error}`);
        return false;
      }
      results.push(best);
    }
    const compare = (read) => {
      const [small, large] = results.map(read);
      return [`${small.toFixed(1)}, ${large.toFixed(1)}`, `${(large / small).toFixed(1)}x`];
    };
    printRow(job, [
      `${size}`,
      ...compare(({ ms }) => ms),
      ...compare(({ stats }) => stats.peak_bytes / 2 ** 20),
    ]);
  }
  return true;
}
