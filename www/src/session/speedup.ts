import { signal } from '@preact/signals';
import type { Options } from 'tandem-prolog';
import { EngineKeeper, quietly } from './engines';
import { onAgents, type Job } from './execution';

/** A short run is repeated, since the browser optimises the engine while it runs. */
const MOST_RUNS = 3;
const ENOUGH_MS = 1500;

/** The page's clock has no finer step. */
const LEAST_MS = 0.005;

/** Times a query without tracing, as plain Prolog and then on each number of agents. */
export class Measurement {
  readonly sequentialMs = signal<number | null>(null);
  /** As far as they have been measured. */
  readonly parallelMs = signal<number[]>([]);
  readonly problem = signal<string | null>(null);
  private readonly aborter = new AbortController();

  constructor(
    readonly job: Job,
    readonly answers: number,
    readonly agents: readonly number[],
  ) {
    this.run().catch((error: unknown) => {
      this.problem.value = this.aborter.signal.aborted ? 'The measurement was stopped.' : String(error);
    });
  }

  get isBusy(): boolean {
    return this.parallelMs.value.length < this.agents.length && this.problem.value === null;
  }

  get speedups(): number[] {
    return this.parallelMs.value.map((ms) => (this.sequentialMs.value ?? 0) / Math.max(ms, LEAST_MS));
  }

  stop(): void {
    this.aborter.abort();
  }

  private async run(): Promise<void> {
    this.sequentialMs.value = await this.best('plain');
    for (const agents of this.agents) {
      const time = await this.best(agents);
      this.parallelMs.value = [...this.parallelMs.peek(), time];
    }
  }

  private async best(agents: number | 'plain'): Promise<number> {
    const options = { ...onAgents(this.job, agents), lockstep: undefined, trace: false };
    const times: number[] = [];
    while (times.length < MOST_RUNS && times.reduce((sum, time) => sum + time, 0) < ENOUGH_MS) {
      times.push(await this.time(options));
    }
    return Math.min(...times);
  }

  /** Each run has an engine of its own, so that it does not see an earlier run's database. */
  private async time(options: Options): Promise<number> {
    const keeper = new EngineKeeper();
    const listeners = quietly(this.aborter.signal);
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
