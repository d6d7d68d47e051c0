import type { ComponentChildren } from 'preact';
import { speed, SPEEDS } from '../session/player';
import type { Comparison, Watch } from '../session/recorded';
import { IconButton } from './Icon';

interface Props {
  session: Watch | Comparison;
  /** Says where the scrubber stands. */
  place: string;
  children?: ComponentChildren;
}

export function Transport({ session, place, children }: Props) {
  const { player } = session;
  const playing = player.playing.value;
  for (const execution of session.executions) execution.observe();
  return (
    <div class="transport">
      <div class="cluster">
        <IconButton icon="start" label="Back to the start" onClick={() => session.seek(-1)} />
        <IconButton icon="previous" label="Step back" onClick={() => session.step(-1)} />
        <IconButton
          class="primary round"
          icon={playing ? 'pause' : 'play'}
          label={playing ? 'Pause' : 'Play'}
          onClick={() => player.toggle()}
        />
        <IconButton icon="next" label="Step forward" onClick={() => session.step(1)} />
        <select
          aria-label="Speed"
          value={speed.value}
          onChange={(event) => (speed.value = Number(event.currentTarget.value))}
        >
          {SPEEDS.map((factor) => (
            <option key={factor} value={factor}>
              {factor}×
            </option>
          ))}
        </select>
      </div>
      <input
        type="range"
        aria-label="Moment"
        aria-valuetext={place}
        min={0}
        max={session.last() + 1}
        value={player.position.value + 1}
        onInput={(event) => session.seek(event.currentTarget.valueAsNumber - 1)}
      />
      <span class="place">{place}</span>
      {children}
    </div>
  );
}
