import { Editor } from '../editor/Editor';
import { downloadProgram } from '../session/download';
import { allFiles } from '../session/files';
import { addFiles } from '../session/navigation';
import { hasTests } from '../session/tests';
import { edit, program, reset, runTests, saved, shownFile } from '../session/workspace';
import { isProlog } from '../store/files';
import { sameSource } from '../store/settings';
import { IconButton } from '../views/Icon';
import { dialog } from './Dialogs';

/** The editor would paste a dropped file into the text, so the drop is taken on its way down. */
function takeFiles(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.type === 'drop') void addFiles([...event.dataTransfer.files]);
}

export function ProgramPanel() {
  const current = program.value;
  const isSaved = sameSource(saved.value, current) && !saved.value?.refused;
  return (
    <section
      class="panel program"
      aria-label="Program"
      onDragOverCapture={takeFiles}
      onDropCapture={takeFiles}
    >
      <div class="panel-head">
        <input
          class="name"
          aria-label="Name of the program"
          value={current.name}
          onInput={(event) => edit({ name: event.currentTarget.value })}
        />
        <span class="caption">{isSaved && 'saved'}</span>
        {hasTests(current) && (
          <button class="quiet" onClick={runTests}>
            Run tests
          </button>
        )}
        <button
          class="quiet"
          disabled={!isProlog(shownFile.value)}
          onClick={() => (dialog.value = 'Parallelise')}
        >
          Parallelise
        </button>
        <button class="quiet" onClick={() => (dialog.value = 'Files')}>
          Files
        </button>
        <IconButton icon="again" label="Load afresh, with an empty database" onClick={reset} />
        <IconButton icon="download" label="Download the program" onClick={() => downloadProgram(current)} />
      </div>
      {current.files.length > 0 && (
        <div class="file-tabs" role="group" aria-label="File in the editor">
          {allFiles(current).map(({ name }) => (
            <button
              key={name}
              class="tab"
              aria-pressed={name === shownFile.value}
              onClick={() => (shownFile.value = name)}
            >
              {name}
            </button>
          ))}
        </div>
      )}
      <Editor />
    </section>
  );
}
