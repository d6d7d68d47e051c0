// The benchmarks, as data.
//
// A suite runs each of its programs in each of its columns, and compares every column with the first.
// - `programs` maps a file under programs/<folder>/ to the value of R that `goal` must give, or to a goal of its
//   own and that value.
// - A column holds options for `Prolog.create`, or names a `peer`. A peer that `isExtra` may fail a program, and
//   runs each at most twice.
// - `goal` is `bench(R)` unless given. `cold` suites time everything from creating the engine.
//
// A suite of another shape names a `script` that exports `run({ browser, origin, runs })`, prints its own figures
// and returns false on a wrong result. With `site`, www/dist/ is built for it.

import { constraintSuites } from './constraints.js';

const onAgents = (agents, backtracking) => ({ [`${backtracking} ${agents}`]: { agents, backtracking } });

const againstPeers = {
  'swipl-wasm': { peer: 'swipl' },
  tandem: { agents: 1 },
  trealla: { peer: 'trealla', isExtra: true },
  scryer: { peer: 'scryer', isExtra: true },
};

export const suites = {
  sequential: {
    title: 'One agent against its peers, on small programs',
    folder: 'sequential',
    columns: againstPeers,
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
  larger: {
    title: 'One agent against its peers, on larger programs',
    folder: 'larger',
    columns: againstPeers,
    programs: {
      compiler: '143',
      game: '936461',
      json: '942046',
      maps: '855552',
      planner: '6',
      prover: '412354',
      queries: '990685',
      strings: '83273',
    },
  },
  native: {
    title: 'The native build against SWI-Prolog -O and compiled GNU Prolog',
    script: './native.js',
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
      ...onAgents(8, 'seqback'),
      '2 copies': { agents: 1, sequential: true, copies: 2 },
    },
    programs: { fibo: '9227465', mmat: '618529', qsort: '707760' },
  },
  search: {
    title: 'Searches that compute, under parback',
    folder: 'backtracking',
    columns: { ...onAgents(1, 'parback'), ...onAgents(2, 'parback') },
    programs: { factors: '62', nonces: '134' },
  },
  backtracking: {
    title: 'seqback and parback in virtual time',
    script: './backtracking.js',
  },
  forks: {
    title: 'A fork at every call',
    folder: 'idra',
    columns: {
      sequential: { agents: 1, sequential: true },
      ...onAgents(1, 'seqback'),
      ...onAgents(2, 'seqback'),
      ...onAgents(8, 'seqback'),
    },
    programs: {
      fib: ['fib(31, R)', '1346269'],
      hanoi: ['hanoi(19, a, b, c, _Moves), length(_Moves, R)', '524287'],
      tak: ['tak(27, 18, 9, R)', '18'],
    },
  },
  teams: {
    title: 'All solutions, in or-parallel',
    folder: 'idra',
    columns: {
      '1 agent': { agents: 1 },
      'or-parallel 1': { agents: 1, orParallel: true },
      'or-parallel 2': { agents: 2, orParallel: true },
      '2 copies': { agents: 1, copies: 2 },
    },
    programs: {
      queens: ['aggregate_all(count, queens(11, _), R)', '2680'],
      langford: ['aggregate_all(count, langford_list(11, _), R)', '35584'],
    },
  },
  kill: {
    title: '`long & early_failure`',
    folder: 'parallel',
    columns: {
      sequential: { agents: 1, sequential: true },
      'eager 2': { agents: 2, kill: 'eager' },
      'lazy 2': { agents: 2, kill: 'lazy' },
    },
    programs: { early_failure: 'failed' },
  },
  ace: {
    title: "ACE's optimisations and teams, in counts and virtual time",
    script: './ace.js',
  },
  ...constraintSuites,
  growth: {
    title: 'Time and memory at ten times the size',
    script: './growth.js',
  },
  idle: {
    title: 'The processor time of idle agents',
    script: './idle.js',
  },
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
    programs: { recordings: null, stop: null, live: null },
    site: true,
  },
};
