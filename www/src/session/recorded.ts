// The sessions that are recorded and then played: Watch and Compare.

import { effect, signal } from '@preact/signals';
import type { Subject } from '../model/entities';
import { countPositions } from '../model/history';
import { findStep } from '../model/steps';
import type { Program } from '../store/settings';
import { EngineKeeper } from './engines';
import { Execution, jobOf, onAgents } from './execution';
import { Player } from './player';

/** Watch and Compare record this many answers ahead, and more on demand. */
export const ANSWERS_AHEAD = 100;
const COMPARISON_STEPS = 14;

/** Whether stepping stops at the ports of calls too. It always does in a run without `&`. */
export const everyCall = signal(false);

const lockstepJob = (program: Program) => jobOf(program, { lockstep: program.settings.seed, trace: 'all' });

abstract class Recorded {
  readonly picked = signal<Subject | null>(null);
  readonly player: Player;
  /** The number of the answer to skip to as soon as it is recorded. */
  private readonly awaited = signal<number | null>(null);
  private readonly unsubscribe: () => void;

  constructor(
    readonly program: Program,
    readonly executions: readonly [Execution, ...Execution[]],
    pace?: () => number,
  ) {
    this.player = new Player({
      last: () => this.last(),
      isGrowing: () => executions.some((execution) => execution.isBusy),
      step: (from, direction) => this.stepFrom(from, direction),
      pace,
    });
    this.unsubscribe = effect(() => this.follow());
  }

  /** The execution that the console shows. */
  get execution(): Execution {
    return this.executions[0];
  }

  abstract last(): number;
  protected abstract stepFrom(from: number, direction: 1 | -1): number;
  /** The player's position for a position in the recording of `execution`. */
  abstract toPlayer(execution: Execution, at: number): number;
  /** The reverse, for the player's current position. */
  abstract positionIn(execution: Execution): number;

  next(): void {
    const { recording, answers } = this.execution;
    const at = this.positionIn(this.execution);
    this.skipTo((at >= recording.last ? answers : countPositions(recording.solutions, at)) + 1);
  }

  all(): void {
    this.skipTo(Infinity);
  }

  /** Moves to `position`, and forgets any answer that was awaited. */
  seek(position: number): void {
    this.awaited.value = null;
    this.player.seek(position);
  }

  step(direction: 1 | -1): void {
    this.seek(this.stepFrom(this.player.position.peek(), direction));
  }

  stop(): void {
    if (this.executions.some((execution) => execution.isBusy)) this.awaited.value = Infinity;
    this.player.pause();
    for (const execution of this.executions) execution.stop();
  }

  close(): void {
    this.unsubscribe();
    this.stop();
  }

  private skipTo(answer: number): void {
    for (const execution of this.executions) execution.demand(answer);
    this.awaited.value = answer;
  }

  private follow(): void {
    const answer = this.awaited.value;
    if (this.executions.some(({ status }) => status.value === 'input')) this.player.seek(Infinity);
    if (answer === null) return;
    for (const execution of this.executions) execution.observe();
    const { execution } = this;
    const at = execution.recording.solutions[answer - 1];
    this.player.seek(at === undefined ? Infinity : this.toPlayer(execution, at));
    if (at !== undefined || !this.player.reel.isGrowing()) this.awaited.value = null;
  }
}

/** A lockstep run, played event by event. */
export class Watch extends Recorded {
  readonly mode = 'watch';

  constructor(program: Program, keeper: EngineKeeper) {
    super(program, [new Execution(keeper, lockstepJob(program), ANSWERS_AHEAD)]);
  }

  last(): number {
    return this.execution.recording.last;
  }

  toPlayer(_: Execution, at: number): number {
    return at;
  }

  positionIn(): number {
    return this.player.position.value;
  }

  /** Goes to the next trapped goal, or from the last one back to the first. */
  nextTrap(): void {
    const { traps } = this.execution.recording;
    const at = traps[countPositions(traps, this.player.position.peek()) % traps.length];
    if (at !== undefined) this.seek(at);
  }

  protected stepFrom(from: number, direction: 1 | -1): number {
    const { recording } = this.execution;
    return findStep(recording, from, direction, everyCall.peek() || recording.conjunctions.length === 0);
  }
}

export const RIVALS = [
  { name: 'Prolog', about: 'one goal after another', backtracking: null },
  { name: 'seqback', about: 'right to left, recomputing', backtracking: 'seqback' },
  { name: 'parback', about: 'out of order, memoing', backtracking: 'parback' },
] as const;

/** Three lockstep runs on one clock. The player's position is the tick. */
export class Comparison extends Recorded {
  readonly mode = 'compare';
  private readonly keepers: EngineKeeper[];

  constructor(program: Program) {
    const job = lockstepJob(program);
    const keepers: EngineKeeper[] = [];
    const start = ({ backtracking }: (typeof RIVALS)[number]) => {
      const keeper = new EngineKeeper();
      keepers.push(keeper);
      const options = backtracking
        ? { ...job.options, backtracking }
        : { ...onAgents(job, 'plain'), backtracking: 'seqback' as const };
      return new Execution(keeper, { ...job, options }, ANSWERS_AHEAD);
    };
    const [first, ...others] = RIVALS;
    super(program, [start(first), ...others.map(start)], () => Math.max(1, this.last()) / COMPARISON_STEPS);
    this.keepers = keepers;
  }

  last(): number {
    return Math.max(...this.executions.map(({ recording }) => recording.duration));
  }

  toPlayer({ recording }: Execution, at: number): number {
    return recording.timeAt(at);
  }

  positionIn({ recording }: Execution): number {
    return recording.positionAt(this.player.position.value);
  }

  override close(): void {
    super.close();
    for (const keeper of this.keepers) keeper.release();
  }

  /** A step goes to the nearest tick at which any of the three has an answer. */
  protected stepFrom(from: number, direction: 1 | -1): number {
    const ticks = this.executions.flatMap(({ recording }) => {
      const found = countPositions(
        recording.solutions,
        recording.positionAt(direction === 1 ? from : from - 1),
      );
      const at = recording.solutions[direction === 1 ? found : found - 1];
      return at === undefined ? [] : recording.timeAt(at);
    });
    return direction === 1 ? Math.min(this.last(), ...ticks) : Math.max(-1, ...ticks);
  }
}
