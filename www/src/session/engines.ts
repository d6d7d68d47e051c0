import { EngineError, Prolog, type Options, type QueryOptions } from 'tandem-prolog';
import { PROGRAM_FILE, type Program } from '../store/settings';

export type Source = Pick<Program, 'text' | 'files'>;

const ignore = () => undefined;

/** For a run that is repeated only to be measured. */
export const quietly = (signal: AbortSignal): QueryOptions => ({
  signal,
  onOutput: ignore,
  onDiagnostic: ignore,
});

/** Keeps one engine, and so its database, for as long as the program and the options stay the same. */
export class EngineKeeper {
  private kept: { key: string; engine: Promise<Prolog>; loaded: boolean } | null = null;

  get engine(): Promise<Prolog> | undefined {
    return this.kept?.engine;
  }

  /** An engine that has the files, with `text` loaded. `listeners` hear the loading, and their signal stops it. */
  async load(options: Options, { text, files }: Source, listeners: QueryOptions): Promise<Prolog> {
    const key = JSON.stringify([options, text, files]);
    if (this.kept?.key !== key || !this.kept.loaded) this.release();
    const kept = (this.kept ??= { key, engine: Prolog.create(options), loaded: false });
    const engine = await kept.engine;
    if (kept.loaded) return engine;
    for (const file of [{ name: PROGRAM_FILE, text }, ...files]) await engine.writeFile(file.name, file.text);
    await engine.consult(text, { ...listeners, file: PROGRAM_FILE });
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

const newReader = () => Prolog.create({ agents: 1, lockstep: 0, memory: '16M' });

/** Asks an engine that runs nothing. If it has died, a new one is asked. */
export async function askReader<T>(question: (engine: Prolog) => Promise<T>): Promise<T> {
  const asked = (reader ??= newReader());
  try {
    return await question(await asked);
  } catch (error) {
    if (!(error instanceof EngineError)) throw error;
    if (reader === asked) reader = newReader();
    return question(await reader);
  }
}
