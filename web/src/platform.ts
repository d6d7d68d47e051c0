// What differs between a browser and Node. Node's modules are fetched at run time, where no bundler sees them.

interface NodeWorker {
  postMessage(message: unknown): void;
  on(event: string, listener: (value: never) => void): void;
  ref(): void;
  unref(): void;
  terminate(): unknown;
}

interface NodeModules {
  'node:worker_threads': {
    Worker: new (script: URL, options: { execArgv: string[] }) => NodeWorker;
    parentPort: MessagePort | null;
  };
  'node:fs/promises': { readFile(path: URL): Promise<BufferSource> };
  'node:os': { availableParallelism(): number };
}

export interface NodeProcess {
  getBuiltinModule?: <Name extends keyof NodeModules>(name: Name) => NodeModules[Name];
}

/** Undefined wherever there are Web Workers. */
export const nodeModule =
  typeof Worker === 'undefined'
    ? (globalThis as { process?: NodeProcess }).process?.getBuiltinModule
    : undefined;

export const hasThreads = (): boolean => nodeModule !== undefined || crossOriginIsolated;

export const countCores = (): number =>
  nodeModule?.('node:os').availableParallelism() ?? (navigator.hardwareConcurrency || 1);

export interface Thread {
  postMessage(message: unknown): void;
  /** Whether it keeps a Node process from ending. At first it does not. */
  keepAlive(isNeeded: boolean): void;
  terminate(): void;
}

const WORKER_SCRIPT = './worker.js';

export function spawn(onMessage: (data: never) => void, onDeath: (cause: string) => void): Thread {
  if (nodeModule) {
    // The process's own options, such as --eval, would apply to the worker too.
    const worker = new (nodeModule('node:worker_threads').Worker)(new URL(WORKER_SCRIPT, import.meta.url), {
      execArgv: [],
    });
    worker.on('message', onMessage);
    worker.on('error', (error: Error) => onDeath(error.message));
    worker.unref();
    return {
      postMessage: (message) => worker.postMessage(message),
      keepAlive: (isNeeded) => (isNeeded ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  }
  // Bundlers recognise a worker only by this exact form.
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  worker.onmessage = ({ data }) => onMessage(data as never);
  worker.onmessageerror = () => onDeath("the browser could not deliver a worker's message");
  worker.onerror = (event: Event) => {
    event.preventDefault();
    onDeath(event instanceof ErrorEvent ? event.message : "a worker's script could not be loaded");
  };
  return {
    postMessage: (message) => worker.postMessage(message),
    keepAlive: () => undefined,
    terminate: () => worker.terminate(),
  };
}

export async function compileModule(url: URL): Promise<WebAssembly.Module> {
  if (nodeModule) return WebAssembly.compile(await nodeModule('node:fs/promises').readFile(url));
  const response = await fetch(url);
  if (!response.ok) throw new Error(`HTTP status ${response.status}`);
  return response.headers.get('Content-Type') === 'application/wasm'
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}
