import { initSync } from '../wasm/tandem.js';

const PAGES_PER_MB = 16;
/** Enough for the module's own data and stack. */
const INITIAL_MB = 8;
const LEAST_MB = 64;

/** A shared memory reserves its maximum at once, which phones refuse. Each refusal halves the 4 GB. */
export function instantiate(module: WebAssembly.Module): void {
  for (let megabytes = 4096; ; megabytes /= 2) {
    try {
      const [initial, maximum] = [INITIAL_MB * PAGES_PER_MB, megabytes * PAGES_PER_MB];
      initSync({ module, memory: new WebAssembly.Memory({ initial, maximum, shared: true }) });
      return;
    } catch (error) {
      if (!(error instanceof RangeError) || megabytes <= LEAST_MB) throw error;
    }
  }
}
