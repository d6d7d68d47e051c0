import { Prolog, type Options, type QueryOptions } from 'tandem-prolog';

export const PROGRAM_FILE = 'program.pl';

/** Keeps one engine, and so its database, for as long as the program and the options stay the same. */
export class EngineKeeper {
  private kept: { key: string; engine: Promise<Prolog>; loaded: boolean } | null = null;

  /** An engine with `text` loaded. `listeners` hear the loading, and their signal stops it. */
  async load(options: Options, text: string, listeners: QueryOptions): Promise<Prolog> {
    const key = JSON.stringify([options, text]);
    if (this.kept?.key !== key || !this.kept.loaded) this.release();
    const kept = (this.kept ??= { key, engine: Prolog.create(options), loaded: false });
    const engine = await kept.engine;
    if (!kept.loaded) await engine.consult(text, { ...listeners, file: PROGRAM_FILE });
    kept.loaded = true;
    return engine;
  }

  release(): void {
    // Whoever asked for the engine is told if it could not start.
    this.kept?.engine.then((engine) => engine.close()).catch(() => undefined);
    this.kept = null;
  }
}

let reader: Promise<Prolog> | undefined;

/** An engine that runs nothing, for the editor's questions. */
export function readerEngine(): Promise<Prolog> {
  return (reader ??= Prolog.create({ agents: 1, lockstep: 0, memory: '16M' }));
}
