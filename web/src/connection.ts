import { EngineError } from './errors.js';
import { compileModule, spawn, type Thread } from './platform.js';
import type { Methods, Reply, Request, Role } from './protocol.js';
import type { Settings } from './types.js';

/** How long `close` lets a busy engine stop by itself. */
const CLOSING_PATIENCE_MS = 100;

let compiled: Promise<WebAssembly.Module> | undefined;

async function fetchModule(): Promise<WebAssembly.Module> {
  const url = new URL('./tandem.wasm', import.meta.url);
  try {
    return await compileModule(url);
  } catch (cause) {
    compiled = undefined;
    throw new Error(`${url.href} could not be loaded (${String(cause)})`, { cause });
  }
}

/**
 * One engine's workers. All are children of the page, which therefore learns of any one's death and can end
 * them all, whatever they are doing.
 */
export class Connection {
  readonly #workers: Thread[] = [];
  readonly #engine: Thread;
  readonly #awaited: { resolve(value: unknown): void; reject(error: unknown): void }[] = [];
  readonly #end = new AbortController();
  #agents: Thread[] = [];
  #joined = 0;
  #started = false;
  #closing: Promise<void> | undefined;

  private constructor() {
    this.#engine = this.#spawn();
  }

  /** Also returns the memory budget, which with `mayShrink` is what the browser grants. */
  static async open(settings: Settings, mayShrink: boolean): Promise<[Connection, number]> {
    const connection = new Connection();
    const started = connection.#nextReply();
    connection
      .#start(settings, mayShrink)
      .catch((error: unknown) => connection.#fail((error as Error).message));
    const memory = (await started) as number;
    connection.#started = true;
    return [connection, memory];
  }

  /** Aborted, with an `EngineError`, once the engine is closed or dead. */
  get ended(): AbortSignal {
    return this.#end.signal;
  }

  async call<M extends keyof Methods>(
    method: M,
    ...args: Parameters<Methods[M]>
  ): Promise<ReturnType<Methods[M]>> {
    this.ended.throwIfAborted();
    this.#engine.postMessage({ method, args } satisfies Request);
    return (await this.#nextReply()) as ReturnType<Methods[M]>;
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  /** A terminated worker may spin on in wasm for seconds, so the agents are first asked to stop. */
  async #close(): Promise<void> {
    if (this.ended.aborted) return;
    this.#engine.postMessage({ method: 'stop', args: [] } satisfies Request);
    const earlierReplies = this.#awaited.length;
    this.#rejectAll(new EngineError('The engine has been closed.'));
    await new Promise<void>((resolve) => {
      let replies = 0;
      this.#onReply = () => {
        if (++replies > earlierReplies) resolve();
      };
      setTimeout(resolve, CLOSING_PATIENCE_MS);
    });
    this.#terminate();
  }

  async #start(settings: Settings, mayShrink: boolean): Promise<void> {
    const threads = settings.lockstep === null ? settings.agents : 0;
    this.#agents = Array.from({ length: threads }, () => this.#spawn());
    const module = await (compiled ??= fetchModule());
    this.#engine.postMessage({ role: 'engine', module, settings, mayShrink, threads } satisfies Role);
  }

  #spawn(): Thread {
    const worker = spawn(
      (reply: Reply) => this.#onReply(reply),
      (cause) => this.#fail(cause),
    );
    this.#workers.push(worker);
    return worker;
  }

  #onReply = (reply: Reply): void => {
    if ('fatal' in reply) this.#fail(reply.fatal);
    else if ('pool' in reply) {
      for (const agent of this.#agents) agent.postMessage({ role: 'agent', ...reply.pool } satisfies Role);
    } else if ('joined' in reply) {
      if (++this.#joined === this.#agents.length) this.#engine.postMessage(reply);
    } else if ('refused' in reply) this.#awaited.shift()?.reject(new Error(reply.refused));
    else this.#awaited.shift()?.resolve(reply.value);
    this.#engine.keepAlive(this.#awaited.length > 0);
  };

  #nextReply(): Promise<unknown> {
    this.#engine.keepAlive(true);
    return new Promise((resolve, reject) => this.#awaited.push({ resolve, reject }));
  }

  #fail(cause: string): void {
    const summary = this.#started ? "One of the engine's workers died" : 'The engine could not start';
    this.#rejectAll(new EngineError(`${summary}: ${cause}`));
    this.#terminate();
  }

  #rejectAll(error: EngineError): void {
    this.#end.abort(error);
    for (const awaited of this.#awaited.splice(0)) awaited.reject(error);
  }

  #terminate(): void {
    for (const worker of this.#workers.splice(0)) worker.terminate();
  }
}
