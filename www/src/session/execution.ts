import { signal } from '@preact/signals';
import {
  EngineError,
  HaltError,
  PrologError,
  type Channel,
  type Diagnostic,
  type Gauges,
  type Options,
  type Prolog,
  type QueryOptions,
  type Stats,
  type TraceEvent,
} from 'tandem-prolog';
import { Recording, type Sequenced } from '../model/recording';
import { PROGRAM_FILE, type Program } from '../store/settings';
import type { EngineKeeper, Source } from './engines';
import { UntracedOutput } from './output';
import { RUN_TESTS, testResults, type TestResult } from './tests';
import { Transcript } from './transcript';

/** Drawing competes with the agents for cores, so news of a busy query is announced this rarely. */
const ANNOUNCE_MS = 200;
/** When the agents have taken every core. */
const CROWDED_ANNOUNCE_MS = 500;
const FIRST_ANSWERS_KEPT = 200;
const SEQUENCE_WARNING = /^Goals joined by & run in sequence, because they (.*)/;

export type Status = 'loading' | 'running' | 'input' | 'paused' | 'done' | 'stopped' | 'failed';

export interface Job extends Source {
  query: string;
  options: Options & { agents: number };
}

export function jobOf({ text, files, query, settings }: Program, extra: Options): Job {
  const { agents, backtracking, orParallel, without, kill, autoParallel, iso } = settings;
  const options = { agents, backtracking, orParallel, without, kill, autoParallel, iso, ...extra };
  const teams = options.orParallel && settings.teams ? Math.min(settings.teams, options.agents) : undefined;
  return { text, files, query, options: { ...options, teams } };
}

/** The options for running `job` on another number of agents, or as plain Prolog. */
export function onAgents({ options }: Job, agents: number | 'plain'): Job['options'] {
  if (agents === 'plain')
    return {
      ...options,
      agents: 1,
      sequential: true,
      orParallel: false,
      teams: undefined,
      autoParallel: false,
    };
  return { ...options, agents, teams: options.teams && Math.min(options.teams, agents) };
}

/** One query from start to end: it asks the engine for answers on demand, and keeps all that it reports. */
export class Execution {
  readonly recording: Recording;
  readonly transcript = new Transcript();
  readonly firstAnswers: { text: string; born: number }[] = [];
  answers = 0;
  gauges: Gauges[] = [];
  stats: Stats | null = null;
  /** True if the page is not isolated, so that lockstep stands in for workers. */
  fallback = false;

  /** Changes when any field has. */
  readonly revision = signal(0);
  readonly status = signal<Status>('loading');
  /** Set when a query that ran tests is over. */
  readonly tests = signal<TestResult[] | null>(null);

  private readonly untraced = new UntracedOutput();
  private readonly warnings: Sequenced[] = [];
  private readonly aborter = new AbortController();
  private engine: Prolog | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private resume: (() => void) | undefined;
  private supply: ((text: string | null) => void) | undefined;

  constructor(
    private readonly keeper: EngineKeeper,
    readonly job: Job,
    private wanted: number,
  ) {
    this.recording = new Recording(job.query.trim().replace(/^\?-\s*|\s*\.$/g, ''), job.options);
    this.run()
      .catch((error: unknown) => this.fail(error))
      .then(() => this.collectTests())
      // The engine has been closed, or its death has been reported.
      .catch(() => undefined);
  }

  /** The recording, for a component or effect that must run again whenever there is news. */
  observe(): Recording {
    this.revision.valueOf();
    return this.recording;
  }

  /** Each `&` known at `at` to have run in sequence. Small conjunctions have a warning and no events. */
  sequenced(at: number): Sequenced[] {
    const traced = [...this.observe().sequenced.values()].filter(({ born }) => born <= at);
    return [...traced, ...this.warnings.filter(({ line }) => traced.every((other) => other.line !== line))];
  }

  get isBusy(): boolean {
    return ['loading', 'running', 'input'].includes(this.status.value);
  }

  /** Whether events are still coming. */
  get isGrowing(): boolean {
    return this.isBusy && this.status.value !== 'input' && this.recording.truncated === Infinity;
  }

  get isOpen(): boolean {
    return this.isBusy || this.status.value === 'paused';
  }

  /** Waits until the query has ended, or has given the answers that were asked for. */
  rested(): Promise<Status> {
    return new Promise((resolve) => {
      const unsubscribe = this.status.subscribe((status) => {
        if (this.isBusy) return;
        queueMicrotask(() => unsubscribe());
        resolve(status);
      });
    });
  }

  /** Asks for answers until there are `total`. */
  demand(total: number): void {
    this.wanted = Math.max(this.wanted, total);
    if (this.status.peek() !== 'paused' || this.answers >= this.wanted) return;
    this.enter('running');
    this.resume?.();
  }

  /** Answers a request for input with a line, or with the end of the input. */
  type(line: string | null): void {
    if (this.status.peek() !== 'input') return;
    this.transcript.add({ kind: 'input', born: this.recording.last, text: line ?? 'end_of_file.' });
    this.enter('running');
    this.supply?.(line === null ? null : `${line}\n`);
  }

  stop(): void {
    this.aborter.abort();
    this.resume?.();
  }

  private async run(): Promise<void> {
    const { signal } = this.aborter;
    const listeners: QueryOptions = {
      signal,
      onOutput: (text, channel) => this.write(text, channel),
      onDiagnostic: (diagnostic) => this.report(diagnostic),
      onInput: () => {
        this.enter('input');
        return new Promise((resolve) => (this.supply = resolve));
      },
    };
    const engine = await this.keeper.load(this.job.options, this.job, listeners);
    this.engine = engine;
    this.fallback = engine.settings.fallback;
    this.enter('running');

    const answers = engine.query(this.job.query, {
      ...listeners,
      ...(this.job.options.trace === 'all' && {
        onOutput: (text, channel) => this.writeTraced(text, channel),
      }),
      onEvents: (events) => this.record(events),
      onGauges: (gauges, stats) => {
        this.gauges = gauges;
        this.stats = stats;
        this.announceSoon();
      },
    });
    for await (const { text, more } of answers) {
      const number = ++this.answers;
      const born = this.recording.mark({ kind: 'solution', number, text });
      this.transcript.add({ kind: 'answer', born, number, text });
      if (number <= FIRST_ANSWERS_KEPT) this.firstAnswers.push({ text, born });
      this.announceSoon();
      if (!more || number < this.wanted) continue;
      this.enter('paused');
      await new Promise<void>((resolve) => (this.resume = resolve));
      signal.throwIfAborted();
    }
    this.stats = await engine.stats();
    this.transcript.add({
      kind: 'end',
      born: this.end(this.answers ? 'The query has no more answers.' : 'The query fails: it has no answer.'),
      text: this.answers ? 'No more answers.' : 'false.',
    });
    this.enter('done');
  }

  private async collectTests(): Promise<void> {
    if (this.engine && this.job.query.includes(RUN_TESTS)) this.tests.value = await testResults(this.engine);
  }

  private record(events: TraceEvent[]): void {
    const first = this.recording.events.length;
    this.recording.append(events);
    for (const [offset, event] of events.entries()) {
      if (event.kind === 'truncated') this.write(this.untraced.take(), 'output');
      if (event.kind !== 'output') continue;
      this.untraced.cover(event.text.length);
      this.write(event.text, 'output', first + offset);
    }
    this.announceSoon();
  }

  private writeTraced(text: string, channel: Channel): void {
    if (channel === 'error') {
      this.write(text, channel);
      return;
    }
    this.untraced.add(text);
    if (this.recording.truncated < Infinity) this.write(this.untraced.take(), channel);
  }

  private write(text: string, channel: Channel, at = this.recording.last): void {
    this.transcript.write(channel === 'error' ? 'error-output' : 'output', text, at);
    this.announceSoon();
  }

  private end(text: string): number {
    return this.recording.mark({ kind: 'end', text });
  }

  private fail(error: unknown): void {
    if (this.aborter.signal.aborted || error instanceof HaltError) {
      const text = error instanceof HaltError ? error.message : 'Stopped.';
      this.transcript.add({ kind: 'end', born: this.end(text), text });
      this.enter('stopped');
      return;
    }
    let message = error instanceof Error ? error.message : String(error);
    if (error instanceof EngineError) {
      this.keeper.release();
      message += '\nYour program is kept. The next query starts a new engine, with a fresh database.';
    }
    this.end(`The query ends with an error: ${message}`);
    this.report({
      severity: 'error',
      message,
      position: error instanceof PrologError ? error.position : null,
    });
    this.enter('failed');
  }

  private report({ severity, message, position }: Omit<Diagnostic, 'term'>): void {
    const isOwn = [PROGRAM_FILE, ...this.job.files.map(({ name }) => name)].includes(position?.file ?? '');
    const place = position && isOwn ? position : undefined;
    const reason = SEQUENCE_WARNING.exec(message)?.[1];
    // Where every conjunction is traced, its event says the same at the right step.
    if (reason && this.job.options.trace === 'all' && this.recording.truncated === Infinity) return;
    if (reason && place)
      this.warnings.push({
        born: -1,
        line: place.line,
        file: place.file,
        goals: [],
        slot: 1,
        reason: `the goals ${reason}`,
      });
    this.transcript.add({ kind: severity, born: this.recording.last, text: message, place });
    this.announceSoon();
  }

  private enter(status: Status): void {
    this.status.value = status;
    this.announce();
  }

  private announceSoon(): void {
    const { lockstep, agents } = this.job.options;
    const isCrowded = lockstep === undefined && agents >= navigator.hardwareConcurrency;
    this.timer ??= setTimeout(() => this.announce(), isCrowded ? CROWDED_ANNOUNCE_MS : ANNOUNCE_MS);
  }

  private announce(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.revision.value = this.revision.peek() + 1;
  }
}
