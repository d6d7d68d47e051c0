import type { NodeProcess } from '../platform.js';

const process = (globalThis as { process?: NodeProcess }).process;
const nodePort = typeof self === 'undefined' && process?.getBuiltinModule?.('node:worker_threads').parentPort;

// The panic hook, too, posts through the global function.
if (nodePort) Object.assign(globalThis, { postMessage: (message: unknown) => nodePort.postMessage(message) });

/** Where this worker's requests come from. */
export const parent: Pick<MessagePort, 'onmessage'> = nodePort || (self as unknown as MessagePort);
