import type { Speedups } from 'tandem-prolog';
import { count } from '../../model/numbers';
import type { Forecast } from '../../session/forecast';
import { configure } from '../../session/workspace';
import { dialog } from '../../shell/Dialogs';
import { ANSWER_GOALS, MAX_DELAY } from '../../store/settings';
import { Count, Segments } from '../controls';
import { plural } from '../scene';
import { Schedules } from './Schedules';
import { SpeedupChart } from './SpeedupChart';

const ANSWER_NAMES = { first: 'First answer', all: 'All answers' };
const MOST_CRITICAL_GOALS = 20;

export function PredictStage({ session }: { session: Forecast }) {
  const speedups = session.speedups.value;
  const { answers, delay } = session.program.settings;
  const problem = session.problem.value ?? session.measurement.value?.problem.value;
  return (
    <>
      <div class="panel narration">
        <p class="sentence" role="status" aria-busy={session.isBusy}>
          {speedups ? <Verdict speedups={speedups} /> : (problem ?? `${session.activity.value ?? ''}…`)}
        </p>
        <div class="transport">
          {session.file ? (
            <span class="code">{session.file.name}</span>
          ) : (
            <Segments
              label="Answers"
              choices={ANSWER_GOALS}
              names={ANSWER_NAMES}
              value={answers}
              onChange={(answers) => configure({ answers })}
            />
          )}
          <Count
            label="Delay for each fork"
            value={delay}
            least={0}
            most={MAX_DELAY}
            onChange={(delay) => configure({ delay })}
          />
          <span class="caption status">
            {speedups && session.isBusy && `${session.activity.value ?? 'Measuring'}…`}
          </span>
          {!session.file && (
            <button
              disabled={session.isBusy || !speedups || !crossOriginIsolated}
              title={crossOriginIsolated ? undefined : 'This page has no real threads'}
              onClick={() => session.measure()}
            >
              Measure on this computer
            </button>
          )}
          <button onClick={() => (dialog.value = 'Traces')}>Save or open…</button>
        </div>
      </div>
      {speedups && problem && (
        <p class="note" role="alert">
          {problem}
        </p>
      )}
      {speedups?.truncated && (
        <p class="note">
          Recording stopped at the event limit, so these figures cover only the start of the run.
        </p>
      )}
      {speedups && (
        <>
          <div class="panes predicted">
            <section class="panel pane" aria-label="Speedup">
              <div class="panel-head">
                <h2>Speedup</h2>
              </div>
              <SpeedupChart forecast={session} />
            </section>
            <CriticalPath speedups={speedups} />
          </div>
          <Schedules forecast={session} speedups={speedups} />
        </>
      )}
    </>
  );
}

function Verdict({ speedups: { work, span, tasks, time_unit, maximum } }: { speedups: Speedups }) {
  if (maximum.processors <= 1) {
    return (
      <>
        All {count(work)} {time_unit} of work lie on one chain, so more processors cannot help. Try{' '}
        <strong>Parallelise</strong>.
      </>
    );
  }
  return (
    <>
      The run has {count(work)} {time_unit} of work in {plural(tasks, 'task')}, and the longest chain takes{' '}
      {count(span)}. So it can be at most <strong>{maximum.speedup.toFixed(2)}×</strong> as fast, on{' '}
      {plural(maximum.processors, 'processor')} that are busy {count(100 * maximum.efficiency)}% of the time.
    </>
  );
}

function CriticalPath({ speedups: { critical_path, span } }: { speedups: Speedups }) {
  return (
    <section class="panel pane" aria-label="Critical path">
      <div class="panel-head">
        <h2>Critical path</h2>
      </div>
      <div class="scroller shares" tabIndex={0} role="group" aria-label="Goals on the critical path">
        <p class="caption">Only shortening these raises the maximum.</p>
        {critical_path.slice(0, MOST_CRITICAL_GOALS).map(({ text, line, time }) => (
          <p
            class="race"
            style={{ '--level': `${(100 * time) / span}%` }}
            title={line ? `In the clause on line ${line}` : 'Outside every parallel goal'}
          >
            <span class="code">{text}</span>
            <span>{time < span / 200 ? '<1' : count((100 * time) / span)}%</span>
          </p>
        ))}
      </div>
    </section>
  );
}
