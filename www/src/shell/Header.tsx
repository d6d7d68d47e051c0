import { effect, signal } from '@preact/signals';
import { isEmbedded } from '../hosting/framed';
import { linkToHere } from '../session/navigation';
import { liveView } from '../session/sessions';
import { configure, program, reset, session } from '../session/workspace';
import { MAX_AGENTS, MAX_SEED, MODES, POLICIES } from '../store/settings';
import { loadPreferences, savePreferences } from '../store/storage';
import { IconButton } from '../views/Icon';
import { dialog } from './Dialogs';

export const MODE_NAMES = { watch: 'Watch', run: 'Run', compare: 'Compare' };
const POLICY_HELP = {
  seqback: "Backtrack from right to left and recompute: Prolog's order",
  parback: 'Backtrack out of order and memo the answers',
};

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
  if (current && 'player' in current) current.player.pause();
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
  const { mode, agents, backtracking, seed } = program.value.settings;
  return (
    <header>
      {!isEmbedded && <Masthead />}
      <div class="settings">
        <div class="segments modes" role="group" aria-label="Mode">
          {MODES.map((choice) => (
            <button key={choice} aria-pressed={choice === mode} onClick={() => configure({ mode: choice })}>
              {MODE_NAMES[choice]}
            </button>
          ))}
        </div>
        <Count
          label="Agents"
          value={agents}
          least={1}
          most={MAX_AGENTS}
          onChange={(agents) => configure({ agents })}
        />
        {mode !== 'compare' && (
          <div class="segments" role="group" aria-label="Backtracking">
            {POLICIES.map((choice) => (
              <button
                key={choice}
                title={POLICY_HELP[choice]}
                aria-pressed={choice === backtracking}
                onClick={() => configure({ backtracking: choice })}
              >
                {choice}
              </button>
            ))}
          </div>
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

interface CountProps {
  label: string;
  value: number;
  least: number;
  most: number;
  onChange: (value: number) => void;
}

function Count({ label, value, least, most, onChange }: CountProps) {
  const commit = (input: HTMLInputElement) => {
    const typed = Math.round(input.valueAsNumber);
    const chosen = Number.isNaN(typed) ? value : Math.max(least, Math.min(most, typed));
    input.valueAsNumber = chosen;
    if (chosen !== value) onChange(chosen);
  };
  return (
    <label>
      {label}
      <input
        type="number"
        min={least}
        max={most}
        value={value}
        onChange={(event) => commit(event.currentTarget)}
      />
    </label>
  );
}
