import { useRef } from 'preact/hooks';
import { countPositions } from '../model/history';
import { count } from '../model/numbers';
import { useFollow } from './motion';
import { Pick, type Scene } from './scene';

const MOST_ROWS = 60;
const MOST_INDENT = 10;
const INDENT_EMS = 0.7;
const PORT_NAMES: Partial<Record<string, string>> = {
  call: 'Call',
  exit: 'Exit',
  retry: 'Redo',
  exhausted: 'Fail',
};

/** The latest ports, as a Prolog debugger prints them. */
export function Trace({ scene }: { scene: Scene }) {
  const { recording, at } = scene;
  const container = useRef<HTMLDivElement>(null);
  useFollow(container, at);
  const end = countPositions(recording.ports, at);
  const start = Math.max(0, end - MOST_ROWS);
  const rows = recording.ports.slice(start, end).flatMap((position) => {
    const [event, call] = [recording.events.get(position), recording.topics[position]];
    return event && call?.type === 'call' ? { position, event, call } : [];
  });
  // In a deep recursion the older lines give way, so that those in sight keep their shape.
  const depths = rows.map(({ call }) => call.depth);
  const base = Math.max(Math.min(...depths), (depths.at(-1) ?? 0) - MOST_INDENT);
  const indentOf = (depth: number) => `${INDENT_EMS * Math.max(0, Math.min(depth - base, MOST_INDENT))}em`;
  return (
    <div class="scroller trace" ref={container} tabIndex={0} role="group" aria-label="Trace">
      {end === 0 && <p class="empty">Each call, exit, redo and fail is listed here.</p>}
      {start > 0 && <p class="caption">{count(start)} earlier lines: step back to see them.</p>}
      {rows.map(({ position, event, call }, index) => (
        <Pick
          key={position}
          scene={scene}
          subject={call}
          class="row"
          data-focus={index === rows.length - 1 || undefined}
        >
          {(recording.conjunctions.length > 0 || recording.teams) && (
            <span class="badge">{event.agent + 1}</span>
          )}
          <span class={`port ${event.kind}`}>{PORT_NAMES[event.kind]}</span>
          <span class="code" style={{ paddingLeft: indentOf(call.depth) }}>
            {event.kind === 'exit' ? event.text : call.text}
          </span>
        </Pick>
      ))}
    </div>
  );
}
