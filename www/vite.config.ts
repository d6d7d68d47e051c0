import { createHash } from 'node:crypto';
import { buildSync } from 'esbuild';
import { defineConfig, type Plugin } from 'vite';

// Workers may share memory only on a cross-origin isolated page.
const headers = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};

/** Whatever a link or a lesson holds, the browser runs no other script and asks no other host. */
const POLICY =
  "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; " +
  "img-src 'self' data:; font-src 'self' data:; base-uri 'none'; form-action 'none'";

function classicScript(entry: string, define: Record<string, string> = {}): string {
  const { outputFiles } = buildSync({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    define,
  });
  return outputFiles.map(({ text }) => text).join('');
}

/** Adds the policy, and the two scripts whose names must stay the same from build to build. */
const hosting: Plugin = {
  name: 'hosting',
  apply: 'build',
  enforce: 'post',
  transformIndexHtml: () => [
    { tag: 'meta', attrs: { 'http-equiv': 'Content-Security-Policy', content: POLICY } },
  ],
  generateBundle(_, bundle) {
    const files = ['icon.svg', ...Object.keys(bundle).filter((name) => name.startsWith('assets/'))].sort();
    const entry = Object.values(bundle).find((file) => file.type === 'chunk' && file.isEntry)?.fileName;
    const page = bundle['index.html'];
    const version = createHash('sha256')
      .update(files.join())
      .update(page?.type === 'asset' ? page.source : '')
      .digest('hex');
    const worker = classicScript('worker/service-worker.ts', {
      BUILD: JSON.stringify({ version, entry, files }),
    });
    this.emitFile({ type: 'asset', fileName: 'service-worker.js', source: worker });
    this.emitFile({ type: 'asset', fileName: 'embed.js', source: classicScript('src/hosting/element.ts') });
  },
};

export default defineConfig({
  base: './',
  plugins: [hosting],
  server: { headers },
  preview: { headers },
  worker: { format: 'es' },
  build: { target: 'es2022', chunkSizeWarningLimit: 800 },
});
