import { useSignal } from '@preact/signals';
import { useEffect } from 'preact/hooks';
import { download } from '../session/download';
import {
  addEmptyFile,
  putFiles,
  removeFile,
  renameFile,
  writtenFiles,
  type WrittenFile,
} from '../session/files';
import { addFiles } from '../session/navigation';
import { program, session, shownFile } from '../session/workspace';
import { FormatError, type TextFile } from '../store/settings';
import { IconButton } from '../views/Icon';
import { plural } from '../views/scene';
import { FileChooser } from './FileChooser';

export function Files({ close }: { close: () => void }) {
  const problem = useSignal('');
  const attempt = (change: () => void) => {
    try {
      change();
      problem.value = '';
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      problem.value = `That cannot be done: ${error.message}.`;
    }
  };
  const create = (event: SubmitEvent) => {
    event.preventDefault();
    const input = (event.currentTarget as HTMLFormElement).querySelector('input');
    attempt(() => {
      addEmptyFile(input?.value.trim() ?? '');
      close();
    });
  };
  const keep = (file: TextFile) =>
    attempt(() => {
      putFiles([file]);
      shownFile.value = file.name;
      close();
    });
  return (
    <>
      <p>
        The program can load these files, as in <code>:- consult(helper).</code>, or read them, as in{' '}
        <code>open('input.txt', read, S)</code>. They are saved and shared with it.
      </p>
      <ul class="saved">
        {program.value.files.map(({ name, text }) => (
          <li key={name}>
            <input
              class="code"
              aria-label={`Name of ${name}`}
              defaultValue={name}
              onChange={({ currentTarget }) => attempt(() => renameFile(name, currentTarget.value.trim()))}
            />
            <span class="caption status">{plural(text.length, 'character')}</span>
            <IconButton icon="download" label={`Download ${name}`} onClick={() => download(name, text)} />
            <IconButton
              icon="bin"
              label={`Remove ${name}`}
              onClick={() =>
                (text === '' || confirm(`Remove ${name} from this program?`)) && removeFile(name)
              }
            />
          </li>
        ))}
      </ul>
      <form class="share" onSubmit={create}>
        <input class="code" aria-label="Name of a new file" placeholder="helper.pl or input.txt" required />
        <button>New file</button>
        <FileChooser
          label="Add files from disk"
          multiple
          onChoose={(files) => void addFiles(files).then(close)}
        />
      </form>
      {problem.value && (
        <p class="note" role="alert">
          {problem}
        </p>
      )}
      <Written keep={keep} />
    </>
  );
}

function Written({ keep }: { keep: (file: TextFile) => void }) {
  const files = useSignal<WrittenFile[]>([]);
  useEffect(() => {
    // An engine that has died has no files, and its query has said so.
    writtenFiles((session.peek() ?? { program: program.peek() }).program).then(
      (found) => (files.value = found),
      () => undefined,
    );
  }, []);
  if (files.value.length === 0) return null;
  return (
    <>
      <h3>Written by queries</h3>
      <p class="caption">These last as long as the database does.</p>
      <ul class="saved">
        {files.value.map(({ name, bytes, text }) => (
          <li key={name}>
            <span class="code">{name}</span>
            <span class="caption status">{plural(bytes.length, 'byte')}</span>
            {text !== null && <button onClick={() => keep({ name, text })}>Keep with the program</button>}
            <IconButton
              icon="download"
              label={`Download the written ${name}`}
              onClick={() => download(name, bytes)}
            />
          </li>
        ))}
      </ul>
    </>
  );
}
