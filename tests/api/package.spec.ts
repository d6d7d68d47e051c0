import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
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
