import type { Methods, Request, Role } from '../protocol.js';
import { fitBudget, growMemory, initThreadPool, reportPanics, Session } from '../wasm/tandem.js';
import { instantiate } from './memory.js';
import { reply, reportFatal } from './messages.js';
import { parent } from './parent.js';

export async function runEngine({
  module,
  settings,
  mayShrink,
  threads,
}: Extract<Role, { role: 'engine' }>): Promise<void> {
  instantiate(module);
  reportPanics();
  const memory = mayShrink ? fitBudget(settings.memory) : settings.memory;
  if (threads > 0) {
    growMemory(memory);
    await initThreadPool(threads);
  }
  const session: Methods = new Session({ ...settings, memory, trace: settings.trace || null });
  parent.onmessage = ({ data }: MessageEvent<Request>) => serve(session, data);
  reply({ value: memory });
}

function serve(session: Methods, { method, args }: Request): void {
  try {
    reply({ value: (session[method] as (...args: unknown[]) => unknown)(...args) });
  } catch (error) {
    // Rust's `Err` arrives as a plain `Error`. Any other kind has cut Rust code short, perhaps under a lock.
    if (error instanceof Error && error.name === 'Error') reply({ refused: error.message });
    else reportFatal(error);
  }
}
