// Starts wasm-bindgen-rayon's pool on workers that the page has made. The package build puts this module in
// place of that crate's own helper, whose workers nobody could watch or end, and which no bundler can follow.

import type { Pool } from '../protocol.js';
import { initSync, wbg_rayon_start_worker, type wbg_rayon_PoolBuilder } from '../wasm/tandem.js';
import { nextMessage, reply } from './messages.js';
import { parent } from './parent.js';

/** Called by `initThreadPool`, on the engine's worker. */
export async function startWorkers(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  builder: wbg_rayon_PoolBuilder,
): Promise<void> {
  reply({ pool: { module, memory, receiver: builder.receiver() } });
  await nextMessage(parent);
  builder.build();
}

/** Lends this worker to the pool for good. */
export function runAgent({ module, memory, receiver }: Pool): void {
  initSync({ module, memory });
  reply({ joined: true });
  wbg_rayon_start_worker(receiver);
}
