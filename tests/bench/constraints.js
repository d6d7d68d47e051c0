// The suites for constraints and tabling, in the form that suites.js describes.

import { measure } from './measure.js';

export const constraintSuites = {
  constraints: {
    title: 'CLP(FD) on one agent against swipl-wasm -O',
    folder: 'constraints',
    columns: { 'swipl-wasm': { peer: 'swipl' }, tandem: { agents: 1 } },
    programs: { sudoku: '249', queens: '434746', cryptarithm: '723970' },
  },
  tabling: {
    title: 'Tabling on one agent against swipl-wasm -O',
    folder: 'constraints',
    columns: { 'swipl-wasm': { peer: 'swipl' }, tandem: { agents: 1 } },
    programs: { left_closure: '160000', right_closure: '160000' },
  },
  labeling: {
    title: 'All solutions of a labeling, on one worker and on two teams',
    folder: 'constraints',
    columns: { '1 worker': { agents: 1 }, '2 teams': { agents: 2, orParallel: true, teams: 2 } },
    programs: { all_queens: '2680' },
  },
  ground: {
    title: 'Constraints whose variables are all known, against is/2',
    script: './constraints.js',
  },
};

/** The suite `ground`. */
export async function run({ browser, origin, runs }) {
  const suite = { folder: 'constraints', columns: { tandem: { agents: 1 } }, programs: { ground: '999799' } };
  const times = [];
  for (const loop of ['evaluated', 'constrained']) {
    const [best] = await measure(
      browser,
      origin,
      { ...suite, goal: `${loop}(3000000, 0, R)` },
      'ground',
      runs,
    );
    if (best.error) {
      console.log(`${loop}: ${best.error}`);
      return false;
    }
    times.push(best.ms);
    console.log(`${loop.padEnd(16)}${best.ms.toFixed(1)} ms ${(times[0] / best.ms).toFixed(2)}x`);
  }
  return true;
}
