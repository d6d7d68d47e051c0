// Predict: what more processors would give a query, worked out from a trace of it.

import { effect, signal } from '@preact/signals';
import {
  TraceError,
  type Prolog,
  type Scheduler,
  type Simulation,
  type Speedups,
  type TaskEvent,
  type Trace,
} from 'tandem-prolog';
import type { Recording } from '../model/recording';
import type { Program, TextFile } from '../store/settings';
import { EngineKeeper, quietly } from './engines';
import { Execution, jobOf, onAgents, type Job } from './execution';
import { Direct } from './live';
import { Measurement } from './speedup';

const LEAST_PROCESSORS_CHARTED = 8;
/** Handing more tasks than this to the page would stall it. */
export const MOST_TASKS_DRAWN = 30_000;
const NOTHING = { text: '', files: [] };

export type Schedule = Trace<TaskEvent>;

/** Shared by all forecasts, so that it lasts from run to run. */
export const scheduler = signal<Exclude<Scheduler, 'recorded'>>('andp');

export class Forecast extends Direct {
  readonly mode = 'predict';
  readonly speedups = signal<Speedups | null>(null);
  readonly simulation = signal<Simulation | null>(null);
  readonly simulated = signal<Schedule | null>(null);
  readonly real = signal<Schedule | null>(null);
  /** What it is doing, or `null` when it has done all. */
  readonly activity = signal<string | null>('Running the query');
  readonly problem = signal<string | null>(null);
  /** The text of the trace that the figures come from. */
  trace = '';

  private readonly analyst = new EngineKeeper();
  private readonly recorder = new EngineKeeper();
  private readonly aborter = new AbortController();
  private readonly subscriptions: (() => void)[] = [];

  /** With a `file`, that trace is analysed and the program is not run. */
  constructor(
    program: Program,
    keeper: EngineKeeper,
    readonly file?: TextFile,
  ) {
    const { seed, orParallel } = program.settings;
    const job = jobOf(program, { lockstep: seed, trace: orParallel && 'shared' });
    // Every run of a forecast starts with a fresh database.
    keeper.release();
    super(
      program,
      new Execution(keeper, file ? { ...job, ...NOTHING, query: 'true' } : job, answersOf(program)),
    );
    this.attempt(() => this.run());
  }

  override get isBusy(): boolean {
    return super.isBusy || this.activity.value !== null;
  }

  get processors(): number {
    return Math.max(LEAST_PROCESSORS_CHARTED, this.program.settings.agents);
  }

  /** The analyses cannot follow a run from team to team, so its real schedule comes from the page's own recording. */
  get teamwork(): Recording | null {
    return this.execution.job.options.orParallel && !this.file ? this.execution.observe() : null;
  }

  /** Times the query on 1, 2, 4 and more workers, as far as there are cores. */
  measure(): void {
    const cores = Math.min(Math.max(2, navigator.hardwareConcurrency), this.processors);
    const agents = [...new Set([1, 2, 4, 8, 16].map((many) => Math.min(many, cores)))];
    this.measurement.value = new Measurement(this.execution.job, answersOf(this.program), agents);
  }

  async forPerfetto(trace: Schedule | string): Promise<string> {
    return (await this.engine()).chromeTrace(trace);
  }

  override stop(): void {
    super.stop();
    if (this.activity.peek() !== null) this.abandon();
  }

  override close(): void {
    super.stop();
    this.abandon();
  }

  /** An analysis ends only with its engine. */
  private abandon(): void {
    this.aborter.abort();
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.analyst.release();
    this.recorder.release();
  }

  private attempt(work: () => Promise<void>): void {
    work().catch((error: unknown) => {
      this.activity.value = null;
      this.problem.value = this.explain(error);
    });
  }

  private explain(error: unknown): string {
    if (this.aborter.signal.aborted) return 'The prediction was stopped.';
    const message = error instanceof Error ? error.message : String(error);
    return error instanceof TraceError && this.file
      ? `${this.file.name} cannot be used: ${message}`
      : message;
  }

  private engine(): Promise<Prolog> {
    return this.analyst.load({ agents: 1, lockstep: 0 }, NOTHING, {});
  }

  private doing(activity: string): void {
    this.aborter.signal.throwIfAborted();
    this.activity.value = activity;
  }

  private async record(options: Partial<Job['options']>): Promise<string> {
    const { job } = this.execution;
    const listeners = quietly(this.aborter.signal);
    try {
      const trace = job.options.orParallel ? 'choices' : 'tasks';
      const engine = await this.recorder.load({ ...job.options, ...options, trace }, job, listeners);
      return await engine.record(job.query, { ...listeners, answers: answersOf(this.program) });
    } finally {
      this.recorder.release();
    }
  }

  private async run(): Promise<void> {
    const status = await this.execution.rested();
    if (status === 'failed' || status === 'stopped')
      throw new Error('The query did not finish, so there is nothing to predict from.');
    this.doing('Tracing it on one agent');
    this.trace =
      this.file?.text ?? (await this.record({ ...onAgents(this.execution.job, 1), backtracking: 'seqback' }));

    this.doing('Scheduling its tasks');
    const engine = await this.engine();
    const { processors } = this;
    const speedups = await engine.speedups(this.trace, {
      processors,
      forkDelay: this.program.settings.delay,
    });
    this.speedups.value = speedups;
    if (speedups.tasks <= MOST_TASKS_DRAWN) {
      this.subscriptions.push(effect(() => this.simulateSchedule(engine, scheduler.value)));
    }
    if (speedups.tasks <= MOST_TASKS_DRAWN && !this.teamwork) {
      this.doing('Tracing it on the agents');
      const real = this.file?.text ?? (await this.record({}));
      this.real.value = await engine.schedule(real, { scheduler: 'recorded' });
    }

    this.doing('Simulating seqback and parback');
    // Only a trace of and-parallelism on one agent can be simulated, and a file may hold any other.
    this.simulation.value = await engine.simulate(this.trace, { processors }).catch((error: unknown) => {
      if (error instanceof TraceError) return null;
      throw error;
    });
    this.activity.value = null;
  }

  private simulateSchedule(engine: Prolog, chosen: Scheduler): void {
    const { agents, delay } = this.program.settings;
    this.attempt(async () => {
      this.simulated.value = await engine.schedule(this.trace, {
        scheduler: chosen,
        processors: agents,
        forkDelay: delay,
      });
    });
  }
}

function answersOf({ settings }: Program): number {
  return settings.answers === 'all' ? Infinity : 1;
}
