import { useRef } from 'preact/hooks';
import type { Gauges } from 'tandem-prolog';
import { AT_WORK, type Agent } from '../model/agent';
import { bindingsBetween } from '../model/bindings';
import {
  identity,
  type Call,
  type Conjunction,
  type Goal,
  type Section,
  type Slot,
  type Stacked,
} from '../model/entities';
import { countBorn, lastBorn } from '../model/history';
import { count } from '../model/numbers';
import { Icon } from './Icon';
import { useTravel } from './motion';
import { bytes, LOOKS, Pick, plural, type Look, type Scene } from './scene';
import { Copied, Public, Team } from './Teams';

/** How much of each stack is drawn, from the top. Narrow columns leave out what the sections hold. */
const ROOMY = { sections: 8, contents: 4, queue: 3, slots: 8 };
const NARROW = { sections: 5, contents: 0, queue: 1, slots: 0 };
const MOST_ROOMY_AGENTS = 4;

type Room = typeof ROOMY;

const CONTINUED: Look = { tone: 'resting', icon: 'up', label: 'goes on above' };

const standsFor = (call: Call, goal: Goal) => identity(call) === goal;

export function Stacks({ scene, gauges }: { scene: Scene; gauges?: Gauges[] }) {
  const { agents } = scene.recording;
  const container = useRef<HTMLDivElement>(null);
  useTravel(container, scene.seek ? scene.at : null);
  const room = agents.length <= MOST_ROOMY_AGENTS ? ROOMY : NARROW;
  const columns = room === ROOMY ? agents.length : Math.ceil(agents.length / 2);
  return (
    <div class={`stacks ${room === NARROW ? 'narrow' : ''}`} ref={container} style={{ '--columns': columns }}>
      {agents.map((agent) => (
        <Column key={agent.index} scene={scene} agent={agent} room={room} gauges={gauges?.[agent.index]} />
      ))}
    </div>
  );
}

function Column({ scene, agent, room, gauges }: { scene: Scene; agent: Agent; room: Room; gauges?: Gauges }) {
  const { at } = scene;
  const sections = agent.stack.take(at, room.sections);
  const below = agent.stack.size(at) - sections.length;
  const queued = agent.queue.take(at, room.queue).reverse();
  const unseen = agent.queue.size(at) - queued.length;
  const phase = agent.running.get(at)?.stateAt(at).phase;
  // An agent reports that it is idle a moment after its goal has come to rest.
  const activity =
    phase && (AT_WORK.includes(phase) || phase === 'trapped') ? agent.activity.get(at) : 'idle';
  return (
    <div class="column" role="group" aria-label={`Agent ${agent.index + 1}`}>
      <div class="queue">
        <span class="caption">{room === ROOMY ? 'goal queue' : 'queue'}</span>
        {queued.map((goal) => (
          <Pick
            key={goal.born}
            scene={scene}
            subject={goal}
            class="chip queued"
            data-travel={`goal ${goal.born}`}
          >
            <span class="code">{goal.text}</span>
          </Pick>
        ))}
        {unseen > 0 && <span class="caption">+{count(unseen)}</span>}
      </div>
      <div class="pile">
        {sections.map((section, index) => (
          <Card
            key={section.born}
            scene={scene}
            section={section}
            room={room}
            isContinued={sections
              .slice(0, index)
              .some((above) => above.garbage > at && above.goal.get(at) === section.goal.get(at))}
          />
        ))}
        {below > 0 && <p class="caption">{plural(below, 'more section')}</p>}
      </div>
      <div class="base">
        <strong>
          <span class="word">Agent </span>
          {agent.index + 1}
        </strong>
        {scene.recording.teams && <Team team={agent.team.get(at)} />}
        <span class={`activity ${activity}`}>{activity}</span>
        {gauges && <Meters gauges={gauges} />}
      </div>
    </div>
  );
}

interface CardProps {
  scene: Scene;
  section: Section;
  room: Room;
  /** A section higher up belongs to the same goal, and shows its state. */
  isContinued: boolean;
}

function Card({ scene, section, room, isContinued }: CardProps) {
  const { recording, at, step } = scene;
  const goal = section.goal.get(at);
  const state = goal.stateAt(at);

  const phase = section.garbage <= at ? 'garbage' : state.phase;
  const look = isContinued && phase !== 'garbage' ? CONTINUED : LOOKS[phase];
  const contents = phase === 'garbage' ? [] : section.contents.take(at, room.contents);
  const hidden = phase === 'garbage' ? 0 : section.contents.size(at) - contents.length;
  const isUnderWay = phase === 'suspended' || (phase !== 'garbage' && AT_WORK.includes(phase));
  const cursor = isUnderWay && !isContinued ? goal.cursorAt(at) : null;
  const answer = phase === 'garbage' || isContinued ? undefined : state.answer;
  const bindings = answer && (goal.slot ? bindingsBetween(goal.text, answer) : answer.replaceAll('\n', ' '));
  const isLifted = recording.events.kindAt(step) === 'section_raise' && recording.topics[step] === section;
  return (
    <div
      class={`card ${look.tone}`}
      data-phase={phase}
      data-marked={section.marked <= at || undefined}
      data-travel={section.continuation ? `section ${section.born}` : `goal ${goal.born}`}
      data-lifted={isLifted || undefined}
    >
      {room === ROOMY && (
        <div class="contents">
          {cursor && !standsFor(cursor, goal) && (
            <Pick scene={scene} subject={cursor} class="row">
              <span class="caption">at</span>
              <span class="code">{cursor.text}</span>
            </Pick>
          )}
          {contents.map((item) => (
            <Item key={item.born} scene={scene} item={item} room={room} section={section} />
          ))}
          {hidden > 0 && <span class="caption">{count(hidden)} more below</span>}
        </div>
      )}
      <Pick
        scene={scene}
        subject={goal}
        class="marker"
        title={`${goal.text}: ${look.label}; ${markerOf(section, at)}`}
      >
        <span class="code label">
          {section.continuation && '… '}
          {goal.text}
        </span>
        <span class="state">
          <Icon name={look.icon} />
          <span class="word">{look.label}</span>
        </span>
        {bindings && <span class="code binding">{bindings}</span>}
      </Pick>
    </div>
  );
}

function markerOf({ marked, family }: Section, at: number): string {
  if (marked <= at) return 'it has a marker';
  return family ? 'it shares the marker of its family' : 'it has needed no marker';
}

function Item({ scene, item, room, section }: { scene: Scene; item: Stacked; room: Room; section: Section }) {
  if (item.type === 'ghost') {
    return (
      <span class="ghost" title="Backtracking into it installs the next combination of memoed answers">
        <Icon name="ghost" /> ghost choice point
      </span>
    );
  }
  if (item.type === 'copy') return <Copied copy={item} />;
  if (item.type === 'public') return <Public scene={scene} node={item} />;
  if (item.type === 'conjunction')
    return <Frame scene={scene} frame={item} room={room} agent={section.agent} />;
  return (
    <Pick scene={scene} subject={item} class="row choice-point" title={`Choice point of ${item.text}`}>
      <Icon name="choice" />
      {standsFor(item, section.goal.get(scene.at)) ? 'choice point' : <span class="code">{item.text}</span>}
    </Pick>
  );
}

/** The newest slots of a frame. The goals of a last parallel call take the place of the goal that made it. */
function slotsOf(frame: Conjunction, at: number, most: number): { shown: Slot[]; total: number } {
  const guests = frame.guests ?? [];
  const end = countBorn(guests, at);
  const recent = guests.slice(Math.max(0, end - most), end).filter(({ undone }) => undone > at);
  let slots = end > most ? [] : frame.slots;
  for (const guest of recent) {
    const replaced = slots.findIndex((slot) => slot === guest.goal.slot);
    slots = replaced < 0 ? [...slots, ...guest.slots] : slots.toSpliced(replaced, 1, ...guest.slots);
  }
  const shown = end > 0 ? slots.slice(-most) : slots.slice(0, most);
  return { shown, total: slots.length + Math.max(0, end - most) * (frame.slots.length - 1) };
}

function Frame({
  scene,
  frame,
  room,
  agent,
}: {
  scene: Scene;
  frame: Conjunction;
  room: Room;
  agent: number;
}) {
  const { shown, total } = slotsOf(frame, scene.at, room.slots);
  const slots = shown.map((slot) => {
    const key = `${slot.conjunction.born} ${slot.index}`;
    const goal = lastBorn(slot.runs, scene.at);
    if (!goal || (goal.undone <= scene.at && goal.stateAt(scene.at).phase !== 'killed')) {
      return (
        <span key={key} class="chip unstarted">
          <span class="code">{slot.text}</span>
        </span>
      );
    }
    const state = goal.stateAt(scene.at);
    const look = LOOKS[state.phase];
    const title = `${goal.text}: ${look.label} on agent ${state.agent + 1}`;
    return (
      <Pick key={key} scene={scene} subject={goal} class={`chip ${look.tone}`} title={title}>
        <Icon name={look.icon} />
        <span class="code">{state.answer ?? goal.text}</span>
        {state.agent !== agent && <span class="badge">{state.agent + 1}</span>}
      </Pick>
    );
  });
  return (
    <div class="frame" role="group" aria-label={`Parcall frame of ${frame.text}`}>
      <span class="ampersand">&</span>
      <span class="slots">
        {slots}
        {total > slots.length && <span class="caption">+{count(total - slots.length)}</span>}
      </span>
    </div>
  );
}

const AREAS = [
  ['heap', 'heap_bytes'],
  ['environments', 'environment_bytes'],
  ['choice points', 'choice_bytes'],
  ['trail', 'trail_bytes'],
] as const;

/** The bars are logarithmic, and full at a gigabyte. */
function Meters({ gauges }: { gauges: Gauges }) {
  return (
    <dl class="meters">
      {AREAS.map(([name, field]) => (
        <div key={name} style={{ '--level': `${Math.log2(1 + gauges[field] / 64) / 0.24}%` }}>
          <dt>{name}</dt>
          <dd>{bytes(gauges[field])}</dd>
        </div>
      ))}
      <div>
        <dt>inferences</dt>
        <dd>{count(gauges.inferences)}</dd>
      </div>
    </dl>
  );
}

export function StacksLegend({ teams }: { teams: boolean }) {
  return (
    <p class="legend">
      <span>
        <span class="ampersand">&</span> parcall frame
      </span>
      <span>
        <Icon name="choice" /> choice point
      </span>
      {teams ? (
        <span>
          <Icon name="public" /> public
        </span>
      ) : (
        <span>
          <span class="badge">2</span> on agent 2
        </span>
      )}
      <span>
        <span class="stroke thick" /> marker
      </span>
    </p>
  );
}
