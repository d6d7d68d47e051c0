import type { Signal } from '@preact/signals';
import { useMemo } from 'preact/hooks';
import type { Subject } from '../model/entities';
import { countPositions } from '../model/history';
import { count } from '../model/numbers';
import type { Recording } from '../model/recording';
import type { Stretch, Stretches } from '../model/stretches';
import { Icon } from './Icon';
import { isPicked, pick } from './scene';

/** Lanes with more stretches than this between them are sampled. */
const MOST_BARS = 600;
/** While the run goes on, the lanes are drawn again several times a second, on a core that the engine needs. */
const MOST_GROWING_BARS = 100;
const MOST_PINS = 40;
const LEAST_LABELLED_SHARE = 0.035;

export interface Span {
  from: number;
  to: number;
}

interface Bar extends Span {
  stretch: Stretch;
}

function barsOf(stretches: Stretches, { from, to }: Span, most: number): Bar[] {
  const first = Math.max(0, stretches.indexAt(from));
  const last = stretches.indexAt(to);
  const bars: Bar[] = [];
  if (last - first < most) {
    for (let index = first, stretch; index <= last && (stretch = stretches.get(index)); index++) {
      const end = stretches.get(index + 1)?.time ?? to;
      bars.push({ stretch, from: Math.max(from, stretch.time), to: Math.min(to, end) });
    }
    return bars;
  }
  const width = (to - from) / most;
  for (let sample = 0; sample < most; sample++) {
    const start = from + sample * width;
    const stretch = stretches.get(stretches.indexAt(start + width / 2));
    const previous = bars.at(-1);
    if (!stretch) continue;
    if (previous?.stretch.activity !== stretch.activity || previous.stretch.repeated !== stretch.repeated) {
      bars.push({ stretch, from: start, to: start + width });
      continue;
    }
    previous.to += width;
    if (previous.stretch.subject !== stretch.subject) previous.stretch = { ...stretch, subject: null };
  }
  return bars;
}

/** The `positions` within `span`, with those that would be drawn on top of each other counted as one pin. */
function spread(recording: Recording, positions: readonly number[], { from, to }: Span) {
  const chosen = [];
  let index = countPositions(positions, recording.positionAt(from - 1));
  for (let at = positions[index]; at !== undefined && recording.timeAt(at) <= to; at = positions[index]) {
    const first = index;
    index = countPositions(positions, recording.positionAt(recording.timeAt(at) + (to - from) / MOST_PINS));
    chosen.push({ at, many: index - first });
  }
  return chosen;
}

interface Props {
  recording: Recording;
  isGrowing: boolean;
  span: Span;
  /** Where the playhead stands; what follows is veiled. */
  now?: number;
  /** How far a live run has come, which may be well past its last event. */
  until?: number;
  picked: Signal<Subject | null>;
  seek?: (time: number) => void;
}

export function Timeline({
  recording,
  isGrowing,
  span,
  now,
  until = recording.duration,
  picked,
  seek,
}: Props) {
  const length = Math.max(1, span.to - span.from);
  const percent = (time: number) => `${(100 * Math.min(length, Math.max(0, time - span.from))) / length}%`;
  const lanes = useMemo(() => {
    const recorded = { from: span.from, to: Math.min(span.to, until) };
    const bars = isGrowing ? MOST_GROWING_BARS : MOST_BARS;
    const most = Math.floor(bars / Math.max(2, recording.agents.length));
    const pins = (positions: number[], kind: string, icon: 'check' | 'lock') =>
      spread(recording, positions, span).map(({ at, many }) => (
        <span key={at} class={`pin ${kind}`} style={{ left: percent(recording.timeAt(at)) }}>
          <Icon name={icon} />
          {many > 1 && many < 10 && many}
        </span>
      ));
    const bar = ({ stretch: { activity, subject, repeated }, from, to }: Bar) => (
      <span
        key={from}
        class={`bar ${activity} ${repeated ? 'repeated' : ''} ${isPicked(picked, subject) ? 'picked' : ''}`}
        style={{ left: percent(from), width: percent(span.from + to - from) }}
        title={`${subject?.text ?? ''} ${activity}${repeated ? ', recomputed' : ''}`}
        onClick={() => subject && pick(picked, subject)}
      >
        {(to - from) / length > LEAST_LABELLED_SHARE && <span class="code">{subject?.text}</span>}
      </span>
    );
    return (
      <>
        <div class="pins">
          {pins(recording.solutions, 'solution', 'check')}
          {pins(recording.traps, 'trap', 'lock')}
        </div>
        {recording.agents.map((agent) => (
          <div key={agent.index} class="lane">
            {barsOf(agent.stretches, recorded, most)
              .filter(({ stretch }) => stretch.activity !== 'idle')
              .map(bar)}
          </div>
        ))}
      </>
    );
  }, [recording, isGrowing, recording.last, span.from, span.to, picked.value]);

  const scrub = (event: PointerEvent) => {
    const { left, width } = (event.currentTarget as HTMLElement).getBoundingClientRect();
    if (event.buttons === 1) seek?.(Math.round(span.from + (length * (event.clientX - left)) / width));
  };
  const shown = Math.max(1, Math.min(now ?? Infinity, until));
  const summary = recording.agents.map(
    (agent) =>
      `agent ${agent.index + 1} busy ${count((100 * agent.stretches.totals(shown).busy) / shown)}% of the time`,
  );
  return (
    <div
      class="timeline"
      role="img"
      aria-label={`Timeline: ${summary.join(', ')}`}
      style={{ '--lanes': recording.agents.length }}
    >
      <LaneNames lanes={recording.agents.length} />
      <div class="lanes" onPointerDown={scrub} onPointerMove={scrub}>
        {lanes}
        {now !== undefined && <div class="future" style={{ left: percent(now) }} />}
      </div>
    </div>
  );
}

export function LaneNames({ lanes }: { lanes: number }) {
  const every = lanes <= 5 ? 1 : Math.ceil(lanes / 4);
  return (
    <div class="lane-names">
      {Array.from({ length: lanes }, (_, index) => (
        <span key={index}>{index % every === 0 && index + 1}</span>
      ))}
    </div>
  );
}

export function TimelineLegend() {
  return (
    <p class="legend">
      {['forward', 'backward', 'speculative', 'idle'].map((activity) => (
        <span key={activity}>
          <span class={`swatch bar ${activity}`} /> {activity}
        </span>
      ))}
      <span>
        <span class="swatch bar forward repeated" /> recomputed
      </span>
    </p>
  );
}
