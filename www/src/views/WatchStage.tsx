import { signal, useSignal } from '@preact/signals';
import { count } from '../model/numbers';
import { sentenceAt } from '../model/sentences';
import { settle, stepAt } from '../model/steps';
import type { Execution } from '../session/execution';
import { everyCall, type Watch } from '../session/recorded';
import type { View } from '../session/workspace';
import { Icon, IconButton } from './Icon';
import { Pane } from './Pane';
import { type Scene } from './scene';
import { Timeline, TimelineLegend } from './Timeline';
import { Transport } from './Transport';

const ZOOM_STEP = 4;
const LEAST_TICKS_SHOWN = 10;

/** On a large screen, the answers and the tree are both shown. */
const roomForThree = matchMedia('(min-width: 1600px) and (min-height: 900px)');
const isLarge = signal(roomForThree.matches);
roomForThree.addEventListener('change', ({ matches }) => (isLarge.value = matches));

const PANE_NAMES = ['first', 'second', 'third'];

/** The views that each pane offers. A plain run has no `&`. */
function panesFor(isPlain: boolean, hasTeams: boolean): [View, ...View[]][] {
  if (isPlain && hasTeams)
    return [
      ['search', 'tree', 'trace'],
      ['stacks', 'counters'],
    ];
  if (isPlain)
    return [
      ['search', 'stacks'],
      ['trace', 'tree'],
    ];
  if (isLarge.value) return [['stacks'], ['answers', 'counters'], ['tree', 'trace']];
  return [['stacks'], ['answers', 'tree', 'trace', 'counters']];
}

export function WatchStage({ session }: { session: Watch }) {
  const recording = session.execution.observe();
  const step = stepAt(recording, session.positionIn());
  const at = settle(recording, step);
  const scene: Scene = { recording, step, at, picked: session.picked, seek: (to) => session.seek(to) };
  const isPlain =
    recording.conjunctions.length === 0 &&
    (recording.ports.length > 0 || !session.program.text.includes('&'));
  // Where no conjunction has a second answer, the grid has nothing to show.
  const suited = !isPlain && !recording.hasCombined ? 'tree' : undefined;
  return (
    <>
      <div class="panel narration">
        <p
          class="sentence"
          role="status"
          aria-live={session.player.playing.value ? 'off' : 'polite'}
          data-event={recording.events.kindAt(step)}
        >
          {sentenceAt(recording, step).map((part, index) => (index % 2 ? <code>{part}</code> : part))}
        </p>
        <Transport session={session} place={`tick ${count(recording.timeAt(step))}`}>
          <div class="cluster">
            <button onClick={() => session.next()}>
              <Icon name="check" /> Next answer
            </button>
            {!isPlain && (
              <>
                <button disabled={recording.traps.length === 0} onClick={() => session.nextTrap()}>
                  <Icon name="lock" /> Next trapped goal
                </button>
                <label title="Stop at every call, exit, redo and fail too">
                  <input
                    type="checkbox"
                    checked={everyCall.value}
                    onChange={(event) => (everyCall.value = event.currentTarget.checked)}
                  />
                  Every call
                </label>
              </>
            )}
          </div>
        </Transport>
      </div>
      <LimitNote execution={session.execution} />
      <div
        class={`panes ${isPlain ? (recording.teams ? 'teamed' : 'lopsided') : recording.agents.length > 2 ? 'lopsided' : ''}`}
      >
        {panesFor(isPlain, recording.teams !== null).map((views, index) => (
          <Pane key={index} name={PANE_NAMES[index] ?? ''} scene={scene} views={views} suited={suited} />
        ))}
      </div>
      <ZoomedTimeline scene={scene} isGrowing={session.execution.isGrowing} />
    </>
  );
}

function ZoomedTimeline({ scene, isGrowing }: { scene: Scene; isGrowing: boolean }) {
  const { recording, step, picked, seek } = scene;
  const zoom = useSignal(1);
  const now = recording.timeAt(step);
  const length = Math.max(1, recording.duration) / zoom.value;
  const from = Math.min(zoom.value - 1, Math.floor(now / length)) * length;
  return (
    <section class="panel" aria-label="Timeline">
      <div class="panel-head">
        <h2>Timeline</h2>
        <span class="caption">
          ticks {count(from)} to {count(from + length)}
        </span>
        <TimelineLegend />
        <IconButton
          icon="minus"
          label="Zoom out"
          disabled={zoom.value === 1}
          onClick={() => (zoom.value /= ZOOM_STEP)}
        />
        <IconButton
          icon="plus"
          label="Zoom in"
          disabled={length < LEAST_TICKS_SHOWN * ZOOM_STEP}
          onClick={() => (zoom.value *= ZOOM_STEP)}
        />
      </div>
      <Timeline
        recording={recording}
        isGrowing={isGrowing}
        span={{ from, to: from + length }}
        now={now}
        picked={picked}
        seek={(time) => seek?.(recording.positionAt(time))}
      />
    </section>
  );
}

export function LimitNote({ execution }: { execution: Execution }) {
  const { truncated } = execution.observe();
  if (truncated === Infinity) return null;
  return (
    <p class="note" role="status">
      Recording stopped at the limit of {count(truncated)} events, so the pictures end there. The query itself
      goes on.{execution.job.options.trace === 'all' && ' Run is the faster mode for long queries.'}
    </p>
  );
}
