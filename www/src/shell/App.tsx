import { guide } from '../lessons/guide';
import type { Session } from '../session/sessions';
import { notice, session } from '../session/workspace';
import { CompareStage } from '../views/CompareStage';
import { IconButton } from '../views/Icon';
import { PredictStage } from '../views/predict/PredictStage';
import { RunStage } from '../views/RunStage';
import { WatchStage } from '../views/WatchStage';
import { Console } from './Console';
import { Dialogs } from './Dialogs';
import { Header } from './Header';
import { Invitation } from './Invitation';
import { LessonPanel } from './LessonPanel';
import { ProgramPanel } from './ProgramPanel';
import { TestReport } from './TestReport';

export function App() {
  return (
    <>
      <Header />
      <Notice />
      <main class={guide.value ? 'with-lesson' : ''}>
        <div class="desk">
          {guide.value && <LessonPanel guide={guide.value} />}
          <ProgramPanel />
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

function Stage() {
  const current = session.value;
  const tests = current?.execution.tests.value;
  if (!tests?.length) return <Pictures current={current} />;
  return (
    <>
      <TestReport results={tests} />
      {current?.mode !== 'run' && <Pictures current={current} />}
    </>
  );
}

function Pictures({ current }: { current: Session | null }) {
  switch (current?.mode) {
    case 'watch':
      return <WatchStage key={current} session={current} />;
    case 'run':
      return <RunStage session={current} />;
    case 'compare':
      return <CompareStage session={current} />;
    case 'predict':
      return <PredictStage session={current} />;
    default:
      return <Invitation />;
  }
}
