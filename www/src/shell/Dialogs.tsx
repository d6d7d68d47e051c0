import { signal, useSignal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { EXAMPLES, LESSONS } from '../lessons/catalogue';
import { guide } from '../lessons/guide';
import { count } from '../model/numbers';
import { followAddress, linkToHere, openFiles, openOwn } from '../session/navigation';
import { BLANK, saved } from '../session/workspace';
import { deleteProgram, savedPrograms, type Saved } from '../store/storage';
import { IconButton } from '../views/Icon';
import { FileChooser } from './FileChooser';
import { Files } from './FilesDialog';
import { Key } from './Invitation';
import { Options } from './OptionsDialog';
import { Parallelise } from './ParalleliseDialog';
import { Picture } from './PictureDialog';
import { SHORTCUTS } from './shortcuts';
import { Traces } from './TracesDialog';

const LONGEST_SAFE_LINK = 30_000;
const CONTENTS = { Lessons, Gallery, Programs, Files, Options, Parallelise, Traces, Share, Picture, Help };

export const dialog = signal<keyof typeof CONTENTS | null>(null);
const close = () => (dialog.value = null);
addEventListener('hashchange', close);

export function Dialogs() {
  const element = useRef<HTMLDialogElement>(null);
  const name = dialog.value;
  useLayoutEffect(() => (name ? element.current?.showModal() : element.current?.close()), [name]);
  const Content = name && CONTENTS[name];
  return (
    <dialog
      ref={element}
      aria-label={name ?? undefined}
      onClose={close}
      onClick={({ target }) => target === element.current && close()}
    >
      <div class="panel-head">
        <h2>{name}</h2>
        <IconButton icon="cross" label="Close" onClick={close} />
      </div>
      <div class="dialog-body" tabIndex={0}>
        {Content && <Content close={close} />}
      </div>
    </dialog>
  );
}

function Tile({ fragment, title, summary }: { fragment: string; title: string; summary: string }) {
  const follow = () => {
    close();
    // The browser reports no change if the address is this one already.
    if (location.hash === fragment) followAddress();
  };
  return (
    <a class="tile" href={fragment} onClick={follow}>
      <strong>{title}</strong>
      <span>{summary}</span>
    </a>
  );
}

function Lessons() {
  return (
    <div class="tiles">
      {[...LESSONS].map(([name, { program, summary }], index) => (
        <Tile
          key={name}
          fragment={`#lesson=${name}`}
          title={`${index + 1}. ${program.name}`}
          summary={summary}
        />
      ))}
    </div>
  );
}

function Gallery() {
  const examples = [...EXAMPLES];
  const shelves = [...new Set(examples.map(([, { shelf }]) => shelf))].sort();
  return shelves.map((shelf) => (
    <section key={shelf} aria-label={shelf}>
      <h3>{shelf}</h3>
      <div class="tiles">
        {examples
          .filter(([, example]) => example.shelf === shelf)
          .map(([name, { program, summary }]) => (
            <Tile key={name} fragment={`#example=${name}`} title={program.name} summary={summary} />
          ))}
      </div>
    </section>
  ));
}

function Programs() {
  const programs = useSignal(savedPrograms());
  const choose = (chosen: Saved | null) => {
    openOwn(chosen ?? BLANK, chosen);
    close();
  };
  const remove = ({ id, name }: Saved) => {
    if (!confirm(`Delete “${name}” from this browser?`)) return;
    deleteProgram(id);
    if (saved.value?.id === id) saved.value = null;
    programs.value = savedPrograms();
  };
  const upload = (files: File[]) => {
    void openFiles(files);
    close();
  };
  return (
    <>
      <div class="cluster">
        <button onClick={() => choose(null)}>New program</button>
        <FileChooser label="Open a program or a lesson" multiple onChoose={upload} />
      </div>
      <h3>Saved in this browser</h3>
      {programs.value.length === 0 && <p>Nothing yet. Whatever you type is saved here.</p>}
      <ul class="saved">
        {programs.value.map((program) => (
          <li key={program.id}>
            <button class="tile" onClick={() => choose(program)}>
              <strong>{program.name || 'Untitled'}</strong>
              <span>
                {program.refused
                  ? 'Not saved: lost when this tab closes'
                  : new Date(program.savedAt).toLocaleString()}
              </span>
            </button>
            <IconButton icon="bin" label={`Delete ${program.name}`} onClick={() => remove(program)} />
          </li>
        ))}
      </ul>
    </>
  );
}

function Share() {
  const lesson = guide.value?.lesson.source;
  const address = linkToHere();
  return (
    <>
      <p>
        A link holds the program and its files, the query, the settings, the seed and this moment of the run.
        No server sees it.
      </p>
      <Link label="Link to this moment" address={address} />
      {address.length > LONGEST_SAFE_LINK && (
        <p class="note">
          This link has {count(address.length)} characters, and mail or chat may cut it short. Send the
          downloaded program instead.
        </p>
      )}
      {lesson !== undefined && <Link label="Link to the whole lesson" address={linkToHere(lesson)} />}
    </>
  );
}

function Link({ label, address }: { label: string; address: string }) {
  const outcome = useSignal('');
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(address);
      outcome.value = 'Copied.';
    } catch {
      outcome.value = 'The browser refused. Select the link and copy it.';
    }
  };
  return (
    <div class="share">
      <label>
        {label}
        <input readOnly value={address} onFocus={(event) => event.currentTarget.select()} />
      </label>
      <button onClick={() => void copy()}>Copy</button>
      <span role="status">{outcome}</span>
    </div>
  );
}

function Help() {
  return (
    <>
      <p>
        <code>A & B</code> means <code>A, B</code>, perhaps on two agents. Goals that share a variable run in
        sequence. Under <strong>seqback</strong>, backtracking goes from right to left and recomputes, so
        answers come in Prolog’s order. Under <strong>parback</strong>, agents backtrack at the same time and
        memo what they find, so the same answers may come in another order. Press a goal in any view to light
        it in all of them.
      </p>
      <h3>Goals on a stack</h3>
      <Key />
      <h3>Keyboard</h3>
      <dl class="shortcuts">
        {SHORTCUTS.map(([keys, action]) => (
          <div key={keys}>
            <dt>
              <kbd>{keys}</kbd>
            </dt>
            <dd>{action}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}
