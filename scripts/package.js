// Assembles web/pkg/ from web/src/, where wasm-bindgen has left its output.

import { execFileSync } from 'node:child_process';
import { copyFileSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build } from 'esbuild';

const PACKAGE = 'web/pkg';

/** web/src/worker/pool.ts says why. */
const ownPoolWorkers = {
  name: 'own-pool-workers',
  setup(bundler) {
    bundler.onResolve({ filter: /workerHelpers\.no-bundler\.js$/ }, () => ({
      path: resolve('web/src/worker/pool.ts'),
    }));
  },
};

rmSync(PACKAGE, { recursive: true, force: true });
await build({
  entryPoints: { index: 'web/src/index.ts', worker: 'web/src/worker/main.ts' },
  outdir: PACKAGE,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  plugins: [ownPoolWorkers],
});
// Functions with similar names have similar code, and side by side they compress better. No instruction changes.
const passes = ['--reorder-functions-by-name', '--strip-debug'];
execFileSync('wasm-opt', [...passes, 'web/src/wasm/tandem_bg.wasm', '-o', `${PACKAGE}/tandem.wasm`], {
  stdio: 'inherit',
});
copyFileSync('LICENSE', `${PACKAGE}/LICENSE`);
copyFileSync('docs/api.md', `${PACKAGE}/README.md`);
execFileSync('tsc', ['--project', 'web/tsconfig.declarations.json'], { stdio: 'inherit' });

const { name, version, description, keywords, license, engines } = JSON.parse(
  readFileSync('web/package.json', 'utf8'),
);
const manifest = {
  name,
  version,
  description,
  keywords,
  license,
  engines,
  type: 'module',
  types: './types/index.d.ts',
  exports: { types: './types/index.d.ts', default: './index.js' },
};
writeFileSync(`${PACKAGE}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`);
