// The benchmarks, as data.
//
// A suite runs each of its programs in each of its columns, and compares every column with the first.
// - `programs` maps a file under programs/<folder>/ to the value of R that `goal` must give.
// - A column holds options for `Prolog.create`, or `peer: 'swipl'`.
// - `goal` is `bench(R)` unless given. `cold` suites time everything from creating the engine.
//
// A suite of another shape names a `script` that exports `run({ browser, origin, runs })`, prints its own figures
// and returns false on a wrong result. With `site`, www/dist/ is built for it.

import { constraintSuites } from './constraints.js';

const onAgents = (agents, backtracking) => ({ [`${backtracking} ${agents}`]: { agents, backtracking } });

export const suites = {
  sequential: {
    title: 'One agent against swipl-wasm -O',
    folder: 'sequential',
    columns: { 'swipl-wasm': { peer: 'swipl' }, tandem: { agents: 1 } },
    programs: {
      database: '3245',
      deriv: '19882',
      houses: 'japanese',
      mandel: '3914',
      meta: '1597',
      nrev: '200',
      parse: '-967709',
      qsort: '2',
      queens: '724',
      tak: '7',
      terms: '982',
      tree: '30',
    },
  },
  parallel: {
    title: 'One and two workers against `sequential`',
    folder: 'parallel',
    columns: {
      sequential: { agents: 1, sequential: true },
      ...onAgents(1, 'seqback'),
      ...onAgents(2, 'seqback'),
      ...onAgents(1, 'parback'),
      ...onAgents(2, 'parback'),
    },
    programs: { fibo: '9227465', mmat: '278975', qsort: '394428' },
  },
  search: {
    title: 'A search that computes, under parback',
    folder: 'backtracking',
    columns: { ...onAgents(1, 'parback'), ...onAgents(2, 'parback') },
    programs: { factors: '62' },
  },
  backtracking: {
    title: 'seqback and parback in virtual time',
    script: './backtracking.js',
  },
  ...constraintSuites,
  scaling: {
    title: 'Consulting up to 100,000 facts, and looking them up by each argument',
    script: './scaling.js',
  },
  startup: {
    title: 'From creating an engine, in a new page, to the first answer',
    folder: 'startup',
    cold: true,
    columns: {
      'swipl-wasm': { peer: 'swipl' },
      '1 agent': { agents: 1 },
      '2 agents': { agents: 2 },
      '8 agents': { agents: 8 },
      lockstep: { agents: 8, lockstep: 1 },
    },
    programs: { hello: 'world' },
  },
  ideal: {
    title: "Ideal speedups, beside IDRA's and the simulation study's",
    script: './ideal.js',
  },
  prediction: {
    title: 'The prediction for two processors against two workers',
    script: './prediction.js',
  },
  traces: {
    title: 'The time to analyse up to a million tasks',
    script: './traces.js',
  },
  annotator: {
    title: 'Automatic annotation against annotation by hand',
    script: './annotator.js',
  },
  playground: {
    title: 'The playground: long recordings, Stop and the live view',
    script: './playground.js',
    site: true,
  },
};
