import { linkedMoment, program, submit } from '../session/workspace';
import { Icon } from '../views/Icon';
import { LOOKS } from '../views/scene';
import { dialog } from './Dialogs';

const INVITATIONS = {
  watch: {
    title: 'See Prolog backtrack in parallel',
    text: 'Agents steal goals, stack them up and go back into them for more answers. Watch records a real run of the program, which you can play, step and rewind.',
    action: 'Watch it run',
  },
  run: {
    title: 'Run at full speed',
    text: 'Each agent gets a worker of its own. You see their stacks as they go, and can then measure the speedup over plain Prolog.',
    action: 'Run it',
  },
  compare: {
    title: 'Three ways to backtrack, on one clock',
    text: 'Plain Prolog, seqback and parback answer the same query side by side. See who finishes first, in what order, and how much work each does twice.',
    action: 'Compare them',
  },
  predict: {
    title: 'What would more cores give?',
    text: 'One traced run is enough to tell how fast the query could be on any number of processors, and which goals hold it back.',
    action: 'Predict it',
  },
};

const KEY = [
  [LOOKS.running, 'An agent is looking for its first answer.'],
  [LOOKS.backtracking, 'An agent is looking for a further answer.'],
  [LOOKS.speculative, 'The same, before anybody has asked for it.'],
  [LOOKS.suspended, 'Stopped halfway, to be resumed later.'],
  [LOOKS.trapped, 'Wanted, but buried under another goal.'],
  [LOOKS.garbage, 'Dead, but still taking up room.'],
] as const;

/** How the sections of a stack are drawn. */
export function Key() {
  return (
    <dl class="key">
      {KEY.map(([{ tone, icon, label }, meaning]) => (
        <div key={label}>
          <dt class={`card ${tone}`}>
            <span class="marker state">
              <Icon name={icon} /> {label}
            </span>
          </dt>
          <dd>{meaning}</dd>
        </div>
      ))}
    </dl>
  );
}

/** Fills the stage until a query starts. */
export function Invitation() {
  const { mode } = program.value.settings;
  const { title, text, action } = INVITATIONS[mode];
  return (
    <section class="panel invitation" aria-label="Start">
      <h2>{title}</h2>
      <p>{text}</p>
      <div class="cluster">
        <button class="primary" onClick={submit}>
          <Icon name="play" /> {linkedMoment.value === null ? action : 'Show the shared moment'}
        </button>
        <button onClick={() => (dialog.value = 'Lessons')}>Take a lesson</button>
        {mode === 'predict' && <button onClick={() => (dialog.value = 'Traces')}>Open a trace</button>}
      </div>
      {(mode === 'watch' || mode === 'run') && (
        <>
          <p class="caption">Each goal on an agent’s stack is drawn as one of these:</p>
          <Key />
        </>
      )}
    </section>
  );
}
