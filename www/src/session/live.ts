import { signal } from '@preact/signals';
import type { Subject } from '../model/entities';
import type { Program } from '../store/settings';
import type { EngineKeeper } from './engines';
import { Execution, jobOf } from './execution';
import { Measurement } from './speedup';

/** Whether Run records events to draw the stacks. */
export const liveView = signal(true);

/** A session without a player, whose console shows all that has happened so far. */
export abstract class Direct {
  readonly picked = signal<Subject | null>(null);
  readonly measurement = signal<Measurement | null>(null);
  readonly executions: readonly [Execution];

  constructor(
    readonly program: Program,
    readonly execution: Execution,
  ) {
    this.executions = [execution];
  }

  /** Whether it is at work on anything but the query. */
  get isBusy(): boolean {
    return this.measurement.value?.isBusy ?? false;
  }

  positionIn(): number {
    return this.execution.recording.last;
  }

  next(): void {
    this.execution.demand(this.execution.answers + 1);
  }

  all(): void {
    this.execution.demand(Infinity);
  }

  stop(): void {
    this.execution.stop();
    this.measurement.peek()?.stop();
  }

  close(): void {
    this.stop();
  }
}

/** A run on real workers, shown as it goes. */
export class Live extends Direct {
  readonly mode = 'run';

  constructor(program: Program, keeper: EngineKeeper) {
    super(program, new Execution(keeper, jobOf(program, { trace: liveView.peek() && 'shared' }), 1));
  }

  /** Times as much of the query as has been run: all of it, or the answers so far. */
  measure(): void {
    const { job, answers, status } = this.execution;
    const wanted = status.peek() === 'done' ? Infinity : Math.max(1, answers);
    // Speculating agents would compete with the measurement.
    this.stop();
    this.measurement.value = new Measurement(job, wanted, [job.options.agents]);
  }
}
