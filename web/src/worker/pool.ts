// Starts wasm-bindgen-rayon's pool on workers that the page has made. The package build puts this module in
// place of that crate's own helper, whose workers nobody could watch or end, and which no bundler can follow.

import { initSync, wbg_rayon_start_worker, type wbg_rayon_PoolBuilder } from '../wasm/tandem.js';
import { nextMessage } from './messages.js';

interface Thread {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  receiver: number;
}

let agentPorts: MessagePort[] = [];

export function setAgentPorts(ports: MessagePort[]): void {
  agentPorts = ports;
}

/** Called by `initThreadPool`, on the engine's worker. */
export async function startWorkers(
  module: WebAssembly.Module,
  memory: WebAssembly.Memory,
  builder: wbg_rayon_PoolBuilder,
): Promise<void> {
  const thread: Thread = { module, memory, receiver: builder.receiver() };
  for (const port of agentPorts) port.postMessage(thread);
  await Promise.all(agentPorts.map(nextMessage));
  builder.build();
}

/** Lends this worker to the pool for good. */
export async function runAgent(port: MessagePort): Promise<void> {
  const { module, memory, receiver } = await nextMessage<Thread>(port);
  initSync({ module, memory });
  port.postMessage('ready');
  wbg_rayon_start_worker(receiver);
}
