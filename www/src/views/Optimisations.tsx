// A switch for each optimisation, beside the engine's count of what it saved.

import type { Optimisation, Stats } from 'tandem-prolog';
import { count } from '../model/numbers';
import { configure, program, session } from '../session/workspace';
import { KILLS } from '../store/settings';
import { Segments } from './controls';

const SWITCHES: [Optimisation, name: string, about: string, counter: keyof Stats, counted: string][] = [
  [
    'lpco',
    'Last parallel call',
    'A conjunction that ends a clause joins the frame that is already there.',
    'frames_reused',
    'frames saved',
  ],
  [
    'shallow',
    'Shallow parallelism',
    'A section gets its marker only when it first needs one.',
    'markers_saved_shallow',
    'markers saved',
  ],
  [
    'processor-determinacy',
    'Processor determinacy',
    'A goal that its owner runs needs no section of its own.',
    'markers_saved_determinacy',
    'markers saved',
  ],
  [
    'families',
    'Backtracking families',
    'Goals that are known to be deterministic share one marker.',
    'markers_saved_families',
    'markers saved',
  ],
  [
    'incremental-copying',
    'Incremental copying',
    'A team copies only the part of its stacks that the other lacks.',
    'bytes_copied',
    'bytes copied',
  ],
];
const TOTALS: [keyof Stats, string][] = [
  ['parcall_frames', 'frames made'],
  ['markers', 'markers made'],
  ['kills', 'goals killed'],
  ['or_shares', 'copies made'],
];
const KILL_HELP = {
  lazy: 'A killed goal is marked, and the agents within it notice by themselves',
  eager: 'Every agent within a killed goal is sent a message',
};

export function Optimisations({ explained = false }: { explained?: boolean }) {
  const { without, kill, orParallel } = program.value.settings;
  // In a comparison, the first run is plain Prolog.
  const execution = session.value?.executions[1] ?? session.value?.execution;
  execution?.observe();
  const figure = (counter: keyof Stats) => (
    <span data-counter={counter}>{execution?.stats ? count(execution.stats[counter] ?? 0) : '–'}</span>
  );
  const flip = (name: Optimisation) =>
    configure({
      without: without.includes(name) ? without.filter((other) => other !== name) : [...without, name],
    });
  return (
    <div class="optimisations">
      <dl class="counters" aria-label="In the whole run">
        {TOTALS.filter(([counter]) => orParallel || counter !== 'or_shares').map(([counter, name]) => (
          <div key={counter}>
            <dt>{name}</dt>
            <dd>{figure(counter)}</dd>
          </div>
        ))}
      </dl>
      {SWITCHES.filter(([option]) => orParallel || option !== 'incremental-copying').map(
        ([option, name, about, counter, counted]) => (
          <div key={option} class="switch" title={about}>
            <label>
              <input type="checkbox" checked={!without.includes(option)} onChange={() => flip(option)} />
              {name}
            </label>
            <span class="caption">
              {figure(counter)} {counted}
            </span>
            {explained && <p class="caption">{about}</p>}
          </div>
        ),
      )}
      <div class="switch">
        <div class="cluster">
          Kill{' '}
          <Segments
            label="Kill"
            choices={KILLS}
            help={KILL_HELP}
            value={kill}
            onChange={(kill) => configure({ kill })}
          />
        </div>
        <span class="caption">{figure('kill_messages')} messages</span>
        {explained && <p class="caption">{KILL_HELP[kill]}.</p>}
      </div>
      <p class="caption">The figures are for the whole run.</p>
    </div>
  );
}
