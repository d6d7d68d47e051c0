import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from '@playwright/test';
import { build, createServer, preview, type InlineConfig } from 'vite';

const MAIN = `
import { Prolog, type Answer } from 'tandem-prolog';

const prolog = await Prolog.create({ agents: 2 });
await prolog.consult('colour(red). colour(green).');
const answers: Answer[] = [];
for await (const answer of prolog.query('colour(X) & colour(Y)')) answers.push(answer);
document.body.textContent = answers.length + ' answers, lockstep ' + prolog.settings.lockstep;
`;

const serving = {
  host: '127.0.0.1',
  port: 0,
  headers: { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' },
};

let root: string;
const config = (): InlineConfig => ({ root, logLevel: 'error', server: serving, preview: serving });

test.beforeAll(() => {
  root = mkdtempSync(join(tmpdir(), 'tandem-'));
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(root, 'index.html'), '<script type="module" src="./main.ts"></script>');
  writeFileSync(join(root, 'main.ts'), MAIN);
  const npm = (...args: string[]) =>
    execFileSync('npm', ['--silent', ...args], { cwd: root, encoding: 'utf8' });
  npm('install', '--offline', '--no-audit', `./${npm('pack', resolve('web/pkg')).trim()}`);
});

test.afterAll(() => rmSync(root, { recursive: true }));

test("the packed package's types pass strict tsc", () => {
  const options = ['--strict', '--noEmit', '--target', 'es2022', '--module', 'nodenext'];
  const tsc = resolve('node_modules/.bin/tsc');
  expect(execFileSync(tsc, [...options, 'main.ts'], { cwd: root, encoding: 'utf8' })).toBe('');
});

test('the engine is at most 1 MB gzipped', () => {
  const sizes = ['tandem.wasm', 'index.js', 'worker.js'].map(
    (file) => gzipSync(readFileSync(join(root, 'node_modules/tandem-prolog', file))).length,
  );
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(1_000_000);
});

const SERVERS = {
  "Vite's development server": async () => (await createServer(config())).listen(),
  'a Vite build': () => build(config()).then(() => preview(config())),
};

for (const [name, start] of Object.entries(SERVERS)) {
  test(`the packed package runs on threads under ${name}`, async ({ page }) => {
    const server = await start();
    try {
      await page.goto(server.resolvedUrls?.local[0] ?? '');
      await expect(page.locator('body')).toHaveText('4 answers, lockstep null');
    } finally {
      await server.close();
    }
  });
}

const GRADER = `
import { Prolog } from 'tandem-prolog';

const prolog = await Prolog.create({ agents: 2 });
await prolog.consult('fib(N, N) :- N < 2, !. fib(N, F) :- A is N - 1, B is N - 2, fib(A, X) & fib(B, Y), F is X + Y.');
for await (const answer of prolog.query('fib(27, F), print(F), nl')) console.log(answer.text);
console.log('%s %s', String(prolog.settings.lockstep), String((await prolog.stats()).steals > 0));
const endless = prolog.query('repeat, fail', { signal: AbortSignal.timeout(100) });
await endless.next().catch((error) => console.log(error.name));
if (process.argv.includes('close')) await prolog.close();
`;

for (const [name, args] of Object.entries({ 'closes its engine': ['close'], 'forgets to close it': [] })) {
  test(`the packed package runs on threads in Node, which ends when a script ${name}`, () => {
    const options = { cwd: root, encoding: 'utf8', timeout: 30_000 } as const;
    const output = execFileSync(
      process.execPath,
      ['--input-type=module', '--eval', GRADER, ...args],
      options,
    );
    expect(output).toBe('196418\nF = 196418\nnull true\nTimeoutError\n');
  });
}

test('the installed files run on threads in a page without a bundler, and have a licence', async ({
  page,
}) => {
  const script = MAIN.replace(', type Answer', '').replace(': Answer[]', '');
  const local = script.replace("'tandem-prolog'", "'./node_modules/tandem-prolog/index.js'");
  writeFileSync(join(root, 'plain.html'), `<body><script type="module">${local}</script>`);
  const server = await preview({ ...config(), build: { outDir: '.' } });
  try {
    await page.goto(`${server.resolvedUrls?.local[0] ?? ''}plain.html`);
    await expect(page.locator('body')).toHaveText('4 answers, lockstep null');
  } finally {
    await server.close();
  }
  expect(readFileSync(join(root, 'node_modules/tandem-prolog/LICENSE'), 'utf8')).toContain('MIT License');
});
