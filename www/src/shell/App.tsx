import { Editor } from '../editor/Editor';
import { guide } from '../lessons/guide';
import { download } from '../session/navigation';
import { edit, notice, program, reset, saved, session } from '../session/workspace';
import { CompareStage } from '../views/CompareStage';
import { IconButton } from '../views/Icon';
import { RunStage } from '../views/RunStage';
import { WatchStage } from '../views/WatchStage';
import { Console } from './Console';
import { Dialogs } from './Dialogs';
import { Header } from './Header';
import { Invitation } from './Invitation';
import { LessonPanel } from './LessonPanel';

export function App() {
  return (
    <>
      <Header />
      <Notice />
      <main class={guide.value ? 'with-lesson' : ''}>
        <div class="desk">
          {guide.value && <LessonPanel guide={guide.value} />}
          <section class="panel program" aria-label="Program">
            <ProgramHead />
            <Editor />
          </section>
          <Console />
        </div>
        <div class="stage">
          <Stage />
        </div>
      </main>
      <Dialogs />
    </>
  );
}

function Notice() {
  if (notice.value === null) return null;
  return (
    <div class="note notice" role="alert">
      {notice.value}
      <IconButton icon="cross" label="Dismiss" onClick={() => (notice.value = null)} />
    </div>
  );
}

function ProgramHead() {
  const { name, text } = program.value;
  return (
    <div class="panel-head">
      <input
        class="name"
        aria-label="Name of the program"
        value={name}
        onInput={(event) => edit({ name: event.currentTarget.value })}
      />
      <span class="caption">{saved.value?.text === text && 'saved'}</span>
      <IconButton icon="again" label="Load afresh, with an empty database" onClick={reset} />
      <IconButton
        icon="download"
        label="Download the program"
        onClick={() => download(`${name || 'program'}.pl`, text)}
      />
    </div>
  );
}

function Stage() {
  const current = session.value;
  switch (current?.mode) {
    case 'watch':
      return <WatchStage key={current} session={current} />;
    case 'run':
      return <RunStage session={current} />;
    case 'compare':
      return <CompareStage session={current} />;
    default:
      return <Invitation />;
  }
}
