import { effect, signal } from '@preact/signals';
import { isEmbedded } from '../hosting/framed';
import { linkToHere } from '../session/navigation';
import { liveView } from '../session/live';
import { isPlayed } from '../session/sessions';
import { configure, program, reset, session } from '../session/workspace';
import { DEFAULT_SETTINGS, MAX_AGENTS, MAX_SEED, MODES, POLICIES } from '../store/settings';
import { loadPreferences, savePreferences } from '../store/storage';
import { IconButton } from '../views/Icon';
import { Count, Segments } from '../views/controls';
import { dialog } from './Dialogs';

export const MODE_NAMES = { watch: 'Watch', run: 'Run', compare: 'Compare', predict: 'Predict' };
const POLICY_HELP = {
  seqback: "Backtrack from right to left and recompute: Prolog's order",
  parback: 'Backtrack out of order and memo the answers',
};

const OPTIONS = ['orParallel', 'kill', 'autoParallel', 'iso'] as const;

const theme = signal(loadPreferences().theme);
effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

/** Flips between light and dark, and follows the system again whenever they agree. */
function flipTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const flipped = (theme.value === 'system' ? system : theme.value) === 'dark' ? 'light' : 'dark';
  theme.value = flipped === system ? 'system' : flipped;
  savePreferences({ theme: theme.value });
}

function showPictures(): void {
  const current = session.peek();
  if (isPlayed(current)) current.player.pause();
  dialog.value = 'Picture';
}

function Masthead() {
  return (
    <>
      <h1>
        <img src="icon.svg" alt="" /> Tandem
      </h1>
      <nav aria-label="Contents">
        {(['Lessons', 'Gallery', 'Programs', 'Share'] as const).map((name) => (
          <button key={name} class="quiet" onClick={() => (dialog.value = name)}>
            {name}
          </button>
        ))}
      </nav>
    </>
  );
}

export function Header() {
  const { mode, agents, backtracking, seed, without, ...rest } = program.value.settings;
  const changed = without.length + OPTIONS.filter((field) => rest[field] !== DEFAULT_SETTINGS[field]).length;
  return (
    <header>
      {!isEmbedded && <Masthead />}
      <div class="settings">
        <Segments
          label="Mode"
          class="modes"
          choices={MODES}
          names={MODE_NAMES}
          value={mode}
          onChange={(mode) => configure({ mode })}
        />
        <Count
          label="Agents"
          value={agents}
          least={1}
          most={MAX_AGENTS}
          onChange={(agents) => configure({ agents })}
        />
        {(mode === 'watch' || mode === 'run') && (
          <Segments
            label="Backtracking"
            choices={POLICIES}
            help={POLICY_HELP}
            value={backtracking}
            onChange={(backtracking) => configure({ backtracking })}
          />
        )}
        {mode === 'run' ? (
          <label>
            <input
              type="checkbox"
              checked={liveView.value}
              onChange={(event) => {
                liveView.value = event.currentTarget.checked;
                reset();
              }}
            />
            Live view
          </label>
        ) : (
          <div class="cluster">
            <Count
              label="Seed"
              value={seed}
              least={0}
              most={MAX_SEED}
              onChange={(seed) => configure({ seed })}
            />
            <IconButton
              icon="dice"
              label="Another seed"
              onClick={() => configure({ seed: (seed + 1) % MAX_SEED })}
            />
          </div>
        )}
        <button onClick={() => (dialog.value = 'Options')}>
          Options
          {changed > 0 && (
            <span class="badge" role="img" aria-label={`${changed} changed`}>
              {changed}
            </span>
          )}
        </button>
      </div>
      <div class="cluster utilities">
        {isEmbedded ? (
          <IconButton
            icon="away"
            label="Open in the playground"
            onClick={() => open(linkToHere(), '_blank', 'noopener')}
          />
        ) : (
          <>
            <IconButton
              icon="camera"
              label="Save the picture"
              disabled={!session.value}
              onClick={showPictures}
            />
            <IconButton icon="theme" label="Light or dark" onClick={flipTheme} />
            <IconButton icon="guess" label="Help" onClick={() => (dialog.value = 'Help')} />
          </>
        )}
      </div>
    </header>
  );
}
