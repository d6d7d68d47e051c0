// The command line of `./build.sh bench`.

import { execFileSync } from 'node:child_process';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { chromium } from '@playwright/test';
import { launchOptions } from '../support/browser.js';
import { serveRepository } from '../support/server.js';
import { measure } from './measure.js';
import { watchStealing } from './steal.js';
import { suites } from './suites.js';
import { printMeans, printRow, printTimes } from './table.js';

const USAGE = `Usage: ./build.sh bench [SUITE | SUITE/PROGRAM]... [--runs N] [--quick] [--stats]

  --runs N  Take the best of N runs (default 5).
  --quick   Leave out trealla and scryer.
  --stats   Print the engine's counters for each best run.

Suites:
${Object.entries(suites)
  .map(([name, suite]) => `  ${name.padEnd(12)}${suite.title}`)
  .join('\n')}`;

/** Returns the programs to run for each chosen suite. */
function choose(names) {
  const chosen = new Map();
  for (const name of names.length > 0 ? names : Object.keys(suites)) {
    const [suiteName, program] = name.split('/');
    if (!Object.hasOwn(suites, suiteName)) throw new Error(`There is no suite '${suiteName}'.`);
    const suite = suites[suiteName];
    const programs = Object.keys(suite.programs ?? {});
    if (program && !programs.includes(program)) {
      throw new Error(`There is no program '${program}' among ${programs.join(', ')}.`);
    }
    chosen.set(suite, new Set([...(chosen.get(suite) ?? []), ...(program ? [program] : programs)]));
  }
  return chosen;
}

function readArguments() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: {
        runs: { type: 'string', default: '5' },
        quick: { type: 'boolean' },
        stats: { type: 'boolean' },
        help: { type: 'boolean' },
      },
    });
    if (!/^[1-9]\d*$/.test(values.runs)) throw new Error('--runs takes a positive integer.');
    return { ...values, runs: Number(values.runs), chosen: choose(positionals) };
  } catch (error) {
    console.error(`${error.message}\n\n${USAGE}`);
    process.exit(2);
  }
}

/** Returns whether every result was right. */
async function runSuite(whole, programs, { browser, origin, runs, quick, stats }) {
  const chosen = Object.entries(whole.columns).filter(([, column]) => !(quick && column.isExtra));
  const suite = { ...whole, columns: Object.fromEntries(chosen) };
  const columns = Object.keys(suite.columns);
  printRow('', columns);
  const table = [];
  let allRight = true;
  for (const name of programs) {
    const row = await measure(browser, origin, suite, name, runs);
    table.push(printTimes(name, row));
    for (const [column, cell] of row.entries()) {
      if (cell.error) console.log(`  ${columns[column]}: ${cell.error}`);
      if (stats && cell.stats) console.log(`  ${columns[column]}: ${JSON.stringify(cell.stats)}`);
      allRight &&= !cell.error || suite.columns[columns[column]].isExtra === true;
    }
  }
  printMeans(table);
  return allRight;
}

const options = readArguments();
if (options.help) {
  console.log(USAGE);
  process.exit(0);
}
if ([...options.chosen.keys()].some((suite) => suite.site)) {
  execFileSync('npm', ['run', '--silent', '--workspace', 'www', 'build'], { stdio: 'inherit' });
}
const server = await serveRepository();
const browser = await chromium.launch(launchOptions);
try {
  console.log(`Chromium ${browser.version()}; ${cpus().length} cores of ${cpus()[0]?.model}.`);
  console.log(`Best of ${options.runs} runs; the ratio is speed relative to the first column.`);
  for (const [suite, programs] of options.chosen) {
    console.log(`\n${suite.title}`);
    const context = { browser, origin: server.origin, programs, ...options };
    const printStolen = watchStealing();
    const allRight = suite.script
      ? await (await import(suite.script)).run(context)
      : await runSuite(suite, programs, context);
    printStolen();
    if (allRight === false) process.exitCode = 1;
  }
} finally {
  await browser.close();
  server.close();
}
