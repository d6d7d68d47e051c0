import type { Stats } from 'tandem-prolog';
import { canIsolate } from '../hosting/registration';
import { count } from '../model/numbers';
import type { Live } from '../session/live';
import type { Measurement } from '../session/speedup';
import { Pane } from './Pane';
import { plural, type Scene } from './scene';
import { Stacks, StacksLegend } from './Stacks';
import { Timeline, TimelineLegend } from './Timeline';
import { LimitNote } from './WatchStage';

const COUNTERS: [keyof Stats, string][] = [
  ['wall_ms', 'milliseconds'],
  ['inferences', 'inferences'],
  ['steals', 'stolen goals'],
  ['trapped_goals', 'trapped goals'],
  ['answers_memoed', 'memoed answers'],
  ['suspensions', 'suspensions'],
];
const TEAM_COUNTERS: typeof COUNTERS = [
  ['or_shares', 'copies'],
  ['bytes_copied', 'bytes copied'],
];

export function RunStage({ session }: { session: Live }) {
  const { execution, picked } = session;
  const recording = execution.observe();
  const scene: Scene = { recording, step: recording.last, at: recording.last, picked };
  const measurement = session.measurement.value;
  const isRecording = execution.isBusy && recording.truncated === Infinity;
  const until = Math.max(recording.duration, isRecording ? (execution.stats?.wall_ms ?? 0) * 1000 : 0);
  const isLive = Boolean(execution.job.options.trace);
  return (
    <>
      <dl class="panel counters" aria-label="Counters">
        {[...COUNTERS, ...(recording.teams ? TEAM_COUNTERS : [])].map(([field, name]) => (
          <div key={field}>
            <dt>{name}</dt>
            <dd data-counter={field}>{count(execution.stats?.[field] ?? 0)}</dd>
          </div>
        ))}
      </dl>
      {execution.fallback && (
        <p class="note">
          This page is not cross-origin isolated, so the agents take turns on one worker. The answers are the
          same, but there is no speedup.{' '}
          {canIsolate.value && (
            <button class="link" onClick={() => location.reload()}>
              Reload to get real threads
            </button>
          )}
        </p>
      )}
      <LimitNote execution={execution} />
      <div class="panes live">
        <Pane name="first" scene={scene} views={['stacks']}>
          {isLive ? (
            <Stacks scene={scene} gauges={execution.gauges} />
          ) : (
            <p class="empty">The live view is off.</p>
          )}
          <StacksLegend teams={recording.teams !== null} />
        </Pane>
        <section class="panel speedup" aria-label="Speedup">
          <div class="panel-head">
            <h2>Speedup</h2>
          </div>
          <div class="speedup-body">
            {measurement ? (
              <Result measurement={measurement} />
            ) : (
              <p>Time this query as plain Prolog, and then on the agents.</p>
            )}
            <button disabled={execution.isBusy || measurement?.isBusy} onClick={() => session.measure()}>
              Measure speedup
            </button>
            <p class="caption">This computer has {plural(navigator.hardwareConcurrency, 'core')}.</p>
          </div>
        </section>
      </div>
      {isLive && (
        <section class="panel" aria-label="Timeline">
          <div class="panel-head">
            <h2>Timeline</h2>
            <TimelineLegend />
          </div>
          <Timeline
            recording={recording}
            isGrowing={execution.isGrowing}
            span={{ from: 0, to: until }}
            until={until}
            picked={picked}
          />
        </section>
      )}
    </>
  );
}

function Result({ measurement }: { measurement: Measurement }) {
  const [sequential, parallel] = [measurement.sequentialMs.value, measurement.parallelMs.value[0] ?? null];
  const problem = measurement.problem.value;
  if (problem) return <p role="status">{problem}</p>;
  const longest = Math.max(sequential ?? 0, parallel ?? 0);
  const row = (name: string, ms: number | null) => (
    <p class="race" style={{ '--level': `${ms ? (100 * ms) / longest : 0}%` }}>
      <span>{name}</span>
      <span>{ms === null ? 'measuring…' : `${ms.toFixed(1)} ms`}</span>
    </p>
  );
  const { answers, job } = measurement;
  return (
    <div role="status">
      {sequential !== null && parallel !== null && (
        <p>
          <strong class="ratio">{measurement.speedups[0]?.toFixed(2)}×</strong> for{' '}
          {answers === Infinity
            ? 'all answers'
            : answers === 1
              ? 'the first answer'
              : plural(answers, 'answer')}
        </p>
      )}
      {row('Plain Prolog', sequential)}
      {row(plural(job.options.agents, 'agent'), parallel)}
      {parallel !== null && longest < 20 && <p class="caption">So short a run mostly measures the start.</p>}
    </div>
  );
}
