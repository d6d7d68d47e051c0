import { useSignal } from '@preact/signals';
import { download } from '../session/download';
import { addEmptyFile, removeFile, renameFile } from '../session/files';
import { addFiles } from '../session/navigation';
import { program } from '../session/workspace';
import { FormatError } from '../store/settings';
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
    </>
  );
}
