import { signal } from '@preact/signals';
import type { Options } from 'tandem-prolog';
import { EngineKeeper } from './engines';
import type { Job } from './execution';

/** A short run is repeated, since the browser optimises the engine while it runs. */
const MOST_RUNS = 3;
const ENOUGH_MS = 1500;

const ignore = () => undefined;

/** Times a query without tracing, as plain Prolog and then on the agents. */
export class Measurement {
  readonly sequentialMs = signal<number | null>(null);
  readonly parallelMs = signal<number | null>(null);
  readonly problem = signal<string | null>(null);
  private readonly aborter = new AbortController();

  constructor(
    readonly job: Job,
    readonly answers: number,
  ) {
    this.run().catch((error: unknown) => {
      this.problem.value = this.aborter.signal.aborted ? 'The measurement was stopped.' : String(error);
    });
  }

  get isBusy(): boolean {
    return this.parallelMs.value === null && this.problem.value === null;
  }

  stop(): void {
    this.aborter.abort();
  }

  private async run(): Promise<void> {
    this.sequentialMs.value = await this.best({ agents: 1, sequential: true });
    this.parallelMs.value = await this.best({ ...this.job.options, trace: false });
  }

  private async best(options: Options): Promise<number> {
    const times: number[] = [];
    while (times.length < MOST_RUNS && times.reduce((sum, time) => sum + time, 0) < ENOUGH_MS) {
      times.push(await this.time(options));
    }
    return Math.min(...times);
  }

  /** Each run has an engine of its own, so that it does not see an earlier run's database. */
  private async time(options: Options): Promise<number> {
    const keeper = new EngineKeeper();
    const listeners = { signal: this.aborter.signal, onOutput: ignore, onDiagnostic: ignore };
    try {
      const engine = await keeper.load(options, this.job, listeners);
      const answers = engine.query(this.job.query, listeners);
      let found = 0;
      while (found < this.answers && !(await answers.next()).done) found++;
      return (await engine.stats()).wall_ms;
    } finally {
      keeper.release();
    }
  }
}
