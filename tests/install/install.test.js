// The installations that compile Tandem, each into a folder outside the checkout. Those from a git URL take the
// last commit. tests/api/package.spec.ts installs the built package.

import { equal, ok } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';

const REPOSITORY = pathToFileURL(resolve('.')).href;
const PROGRAM = `
  fib(N, N) :- N < 2, !.
  fib(N, F) :- A is N - 1, B is N - 2, fib(A, X) & fib(B, Y), F is X + Y.`;
const GOAL = 'fib(25, F), print(F), nl';

/** The builds skip optimisation, and share their compiled dependencies with each other and with the next run. */
const env = {
  ...process.env,
  CARGO_PROFILE_RELEASE_OPT_LEVEL: '0',
  CARGO_PROFILE_RELEASE_LTO: 'off',
  CARGO_TARGET_DIR: join(process.env.CARGO_TARGET_DIR ?? resolve('target'), 'install'),
};

/** A function that runs a command in a new folder, and that folder. */
function inNewFolder(context) {
  const cwd = mkdtempSync(join(tmpdir(), 'tandem-'));
  context.after(() => rmSync(cwd, { recursive: true }));
  return [(command, ...args) => execFileSync(command, args, { cwd, env, encoding: 'utf8' }), cwd];
}

for (const source of [
  ['--path', resolve('engine')],
  ['--git', REPOSITORY, 'tandem'],
]) {
  test(`cargo install ${source[0]} gives a command that runs on threads`, (context) => {
    const [run, folder] = inNewFolder(context);
    // Cargo would take the other source's build for this one's.
    execFileSync('cargo', ['clean', '--quiet', '--release', '--package', 'tandem'], { env });
    run('cargo', 'install', '--quiet', '--locked', '--root', folder, ...source);
    writeFileSync(join(folder, 'fib.pl'), PROGRAM);
    equal(run('bin/tandem', 'fib.pl', '-g', GOAL, '--agents', '2', '--stats', 'stats.json'), '75025\n');
    ok(JSON.parse(readFileSync(join(folder, 'stats.json'), 'utf8')).steals > 0);
  });
}

test('npm installs a typed package from a git URL, which runs on threads', (context) => {
  const [run, folder] = inNewFolder(context);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run('npm', 'install', '--no-audit', `git+${REPOSITORY}`);
  const script = `
    import { Prolog } from 'tandem-prolog';
    const prolog = await Prolog.create({ agents: 2 });
    await prolog.consult(${JSON.stringify(PROGRAM)});
    await prolog.query('${GOAL}').next();
    console.log(String((await prolog.stats()).steals > 0));`;
  writeFileSync(join(folder, 'main.ts'), script);
  run(resolve('node_modules/.bin/tsc'), '--strict', '--target', 'es2022', '--module', 'nodenext', 'main.ts');
  equal(run(process.execPath, 'main.js'), '75025\ntrue\n');
});
