import type { Methods, Request, Role } from '../protocol.js';
import { fitBudget, growMemory, initThreadPool, reportPanics, Session } from '../wasm/tandem.js';
import { instantiate } from './memory.js';
import { reply, reportFatal } from './messages.js';
import { parent } from './parent.js';
import { setAgentPorts } from './pool.js';

export async function runEngine({
  module,
  settings,
  mayShrink,
  ports,
}: Extract<Role, { role: 'engine' }>): Promise<void> {
  instantiate(module);
  reportPanics();
  const memory = mayShrink ? fitBudget(settings.memory) : settings.memory;
  if (ports.length > 0) {
    growMemory(memory);
    setAgentPorts(ports);
    await initThreadPool(ports.length);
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
