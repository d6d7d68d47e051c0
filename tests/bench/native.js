// The programs of the suites `sequential` and `larger`, outside the browser. Each run is a new process, which
// reports the processor time of the goal alone.

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { suites } from './suites.js';
import { printMeans, printRow, printTimes } from './table.js';

const TIMED = `timed :- statistics(runtime, [A|_]), bench(R), statistics(runtime, [B|_]), T is B - A,
  write(result(R, T)), nl, halt.\n`;
/** GNU Prolog has no garbage collector. In kilobytes. */
const STACKS = { GLOBALSZ: '1000000', LOCALSZ: '200000', TRAILSZ: '200000' };

const isInstalled = (command) => !spawnSync(command, ['--version']).error;

/** For each system, what prepares a program and returns the command that runs it. */
function systems(folder) {
  const [driver, starter, executable] = ['timed.pl', 'start.pl', 'compiled'].map((name) =>
    join(folder, name),
  );
  writeFileSync(driver, TIMED);
  writeFileSync(starter, `${TIMED}:- initialization(timed).\n`);
  const tandem = join(process.env.CARGO_TARGET_DIR ?? 'target', 'release', 'tandem');
  return {
    'SWI-Prolog': (file) => ['swipl', '-O', '-g', 'timed', file, driver],
    tandem: (file) => [tandem, file, driver, '-g', 'timed', '--agents', '1'],
    'GNU Prolog': (file) => {
      rmSync(executable, { force: true });
      spawnSync('gplc', ['--no-top-level', '-o', executable, file, starter]);
      return [executable];
    },
  };
}

function time([command, ...args], expected) {
  const { stdout } = spawnSync(command, args, { encoding: 'utf8', env: { ...process.env, ...STACKS } });
  const [, result, ms] = /^result\((.*),(\d+)\)$/m.exec(stdout ?? '') ?? [];
  return result === expected ? Number(ms) : NaN;
}

export function run({ runs }) {
  const missing = ['swipl', 'gplc'].filter((command) => !isInstalled(command));
  if (missing.length > 0) {
    console.log(`Skipped: ${missing.join(' and ')} must be on PATH (Debian: swi-prolog-nox, gprolog).`);
    return true;
  }
  execFileSync('cargo', ['build', '--quiet', '--release', '--locked'], { stdio: 'inherit' });
  const folder = mkdtempSync(join(tmpdir(), 'tandem-bench-'));
  const columns = systems(folder);
  let allRight = true;
  for (const suite of [suites.sequential, suites.larger]) {
    printRow('', Object.keys(columns));
    const table = Object.entries(suite.programs).map(([name, expected]) => {
      const file = fileURLToPath(new URL(`programs/${suite.folder}/${name}.pl`, import.meta.url));
      const commands = Object.values(columns).map((prepare) => prepare(file));
      const rounds = Array.from({ length: runs }, () => commands.map((command) => time(command, expected)));
      const best = commands.map((_, column) => Math.min(...rounds.map((round) => round[column])));
      allRight &&= !Number.isNaN(best[Object.keys(columns).indexOf('tandem')]);
      return printTimes(
        name,
        best.map((ms) => (Number.isNaN(ms) ? { error: true } : { ms })),
      );
    });
    printMeans(table);
  }
  rmSync(folder, { recursive: true });
  return allRight;
}
