// The parallelism profile, a simulated schedule and the real one, on one clock.

import type { Speedups, TaskEvent } from 'tandem-prolog';
import { count } from '../../model/numbers';
import type { Recording } from '../../model/recording';
import { MOST_TASKS_DRAWN, scheduler, type Forecast } from '../../session/forecast';
import { Segments } from '../controls';
import { plural } from '../scene';
import { LaneNames } from '../Timeline';

/** A lane's tasks are merged where more than this many would fit side by side. */
const MOST_BARS = 250;
const MOST_LANES = 32;
const LEAST_LABELLED_SHARE = 0.035;
const SCHEDULERS = ['andp', 'subsets', 'maximum'] as const;

interface Bar {
  from: number;
  to: number;
  text: string;
  critical: boolean;
}

type Task = Pick<TaskEvent, 'agent' | 'time' | 'length' | 'text' | 'critical'>;

interface Schedule {
  header: { agents: number; time_unit: string };
  events: readonly Task[];
}

/** When each agent was busy. */
function scheduleOf({ agents, duration }: Recording): Schedule {
  const events = agents.flatMap(({ index, stretches }) =>
    Array.from({ length: stretches.length }).flatMap((_, at) => {
      const stretch = stretches.get(at);
      if (!stretch || stretch.activity === 'idle') return [];
      const { time, subject } = stretch;
      const length = (stretches.get(at + 1)?.time ?? duration) - time;
      return { agent: index, time, length, text: subject?.text ?? '', critical: false };
    }),
  );
  return { header: { agents: agents.length, time_unit: 'ticks' }, events };
}

function endOf(schedule: Schedule | null): number {
  return schedule?.events.reduce((end, { time, length }) => Math.max(end, time + length), 0) ?? 0;
}

/** The tasks of a lane are in order. A critical one is never merged out of sight. */
function barsOf(tasks: readonly Task[], grain: number): Bar[] {
  const bars: Bar[] = [];
  for (const { time, length, text, critical } of tasks) {
    const last = bars.at(-1);
    if (last && time + length - last.from < grain) {
      Object.assign(last, { to: time + length, critical: last.critical || critical });
    } else if (length > 0) {
      bars.push({ from: time, to: time + length, text, critical });
    }
  }
  return bars;
}

function Lanes({ schedule, end, name }: { schedule: Schedule; end: number; name: string }) {
  const { agents, time_unit } = schedule.header;
  const lanes = Array.from({ length: Math.min(agents, MOST_LANES) }, (): Task[] => []);
  for (const task of schedule.events.toSorted((a, b) => a.time - b.time)) lanes[task.agent]?.push(task);
  const percent = (time: number) => `${(100 * time) / end}%`;
  return (
    <div
      class="timeline"
      role="img"
      aria-label={`${name}: ${count(endOf(schedule))} ${time_unit} on ${plural(agents, 'processor')}`}
      style={{ '--lanes': lanes.length }}
    >
      <LaneNames lanes={lanes.length} />
      <div class="lanes">
        {lanes.map((tasks) => (
          <div class="lane">
            {barsOf(tasks, end / MOST_BARS).map(({ from, to, text, critical }) => (
              <span
                class={`bar ${critical ? 'critical' : 'forward'}`}
                style={{ left: percent(from), width: percent(to - from) }}
                title={`${text}: ${count(to - from)} ${time_unit}`}
              >
                {(to - from) / end > LEAST_LABELLED_SHARE && <span class="code">{text}</span>}
              </span>
            ))}
          </div>
        ))}
      </div>
    </div>
  );
}

function Profile({ speedups: { profile, span }, end }: { speedups: Speedups; end: number }) {
  const peak = Math.max(1, ...profile.map(({ parallelism }) => parallelism));
  const steps = profile.map(
    ({ time, parallelism }) => `H${(1000 * time) / end}V${100 - (100 * parallelism) / peak}`,
  );
  return (
    <div
      class="timeline profile"
      role="img"
      aria-label={`Parallelism profile: up to ${plural(peak, 'task')} at once`}
    >
      <div class="lane-names">
        <span>{count(peak)}</span>
        <span>0</span>
      </div>
      <svg viewBox="0 0 1000 100" preserveAspectRatio="none">
        <path
          d={`M0 100${steps.join('')}H${(1000 * span) / end}V100H1000`}
          vector-effect="non-scaling-stroke"
        />
      </svg>
    </div>
  );
}

export function Schedules({ forecast, speedups }: { forecast: Forecast; speedups: Speedups }) {
  const { teamwork } = forecast;
  const rows = [
    ['Simulated', forecast.simulated.value],
    ['Real', teamwork && speedups.tasks <= MOST_TASKS_DRAWN ? scheduleOf(teamwork) : forecast.real.value],
  ] as const;
  const end = Math.max(1, speedups.span, ...rows.map(([, schedule]) => endOf(schedule)));
  const unit = speedups.time_unit === 'ticks' ? 'ticks' : 'µs';
  return (
    <section class="panel schedules" aria-label="Schedules">
      <div class="panel-head">
        <h2>Schedules</h2>
        <Segments
          label="Scheduler"
          choices={SCHEDULERS}
          value={scheduler.value}
          onChange={(chosen) => (scheduler.value = chosen)}
        />
        <p class="legend">
          <span>
            <span class="swatch bar forward" /> task
          </span>
          <span>
            <span class="swatch bar critical" /> on the critical path
          </span>
        </p>
      </div>
      <div class="heat">
        <p title="How many tasks could run at each moment, with unlimited processors">
          <strong>Parallelism</strong>
          <span class="caption">
            {count(speedups.span)} {unit}
          </span>
        </p>
        <Profile speedups={speedups} end={end} />
      </div>
      {rows.map(
        ([name, schedule]) =>
          schedule && (
            <div key={name} class="heat">
              <p>
                <strong>{name}</strong>
                <span class="caption">
                  {count(endOf(schedule))} {unit}
                </span>
                {schedule.header.agents > MOST_LANES && (
                  <span class="caption">
                    {MOST_LANES} of {count(schedule.header.agents)} lanes
                  </span>
                )}
              </p>
              <Lanes schedule={schedule} end={end} name={name} />
            </div>
          ),
      )}
      {speedups.tasks > MOST_TASKS_DRAWN && (
        <p class="empty">
          Schedules are drawn for up to {count(MOST_TASKS_DRAWN)} tasks. Export the trace to see this one in
          Perfetto.
        </p>
      )}
    </section>
  );
}
