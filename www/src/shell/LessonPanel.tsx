import { useLayoutEffect, useRef } from 'preact/hooks';
import { LESSONS } from '../lessons/catalogue';
import type { Question } from '../lessons/format';
import { guide as current, type Guide } from '../lessons/guide';
import { download } from '../session/download';
import { Icon, IconButton } from '../views/Icon';
import { Markdown } from './Markdown';

export function LessonPanel({ guide }: { guide: Guide }) {
  const { lesson } = guide;
  const index = guide.index.value;
  const page = lesson.pages[index];
  const text = useRef<HTMLDivElement>(null);
  const choice = guide.choices.value[index];
  useLayoutEffect(() => text.current?.scrollTo(0, 0), [guide, index]);
  useLayoutEffect(() => {
    if (choice !== undefined) text.current?.scrollTo(0, text.current.scrollHeight);
  }, [choice]);
  if (!page) return null;
  const catalogue = [...LESSONS];
  const number = catalogue.findIndex(([, known]) => known === lesson) + 1;
  const following = number > 0 ? catalogue[number] : undefined;
  const isLast = index === lesson.pages.length - 1;
  const choose = (chosen: number) => (guide.choices.value = { ...guide.choices.value, [index]: chosen });
  return (
    <section class="panel lesson" aria-label="Lesson">
      <div class="panel-head">
        <span class="caption status">
          Lesson{number > 0 && ` ${number}`}: {lesson.program.name}
        </span>
        <IconButton
          icon="download"
          label="Download the lesson"
          onClick={() => download(`${lesson.program.name}.md`, lesson.source)}
        />
        <IconButton icon="cross" label="Close the lesson" onClick={() => (current.value = null)} />
      </div>
      <div
        class="scroller prose"
        ref={text}
        tabIndex={0}
        role="group"
        aria-label="Text of the lesson"
        aria-live="polite"
      >
        <h2>{page.title}</h2>
        {guide.lost.value && (
          <p class="note">This run has no event that fits this stop, so the picture has not moved.</p>
        )}
        <Markdown tokens={page.body} />
        {page.question && <Choices question={page.question} choice={choice} choose={choose} />}
      </div>
      <div class="lesson-foot">
        <button disabled={index === 0} onClick={() => guide.turnTo(index - 1)}>
          Back
        </button>
        <span class="progress" role="img" aria-label={`Page ${index + 1} of ${lesson.pages.length}`}>
          {lesson.pages.map((_, dot) => (
            <span key={dot} class={dot <= index ? 'read' : ''} />
          ))}
        </span>
        {isLast && following ? (
          <button class="primary" onClick={() => (location.hash = `lesson=${following[0]}`)}>
            Next lesson
          </button>
        ) : (
          <button
            class={page.question && choice === undefined ? '' : 'primary'}
            onClick={() => (isLast ? (current.value = null) : guide.turnTo(index + 1))}
          >
            {isLast ? 'Finish' : 'Continue'}
          </button>
        )}
      </div>
    </section>
  );
}

function Choices({
  question,
  choice,
  choose,
}: {
  question: Question;
  choice?: number;
  choose: (choice: number) => void;
}) {
  const isAnswered = choice !== undefined;
  return (
    <>
      <div class="choices" role="group" aria-label="Your prediction">
        {question.choices.map(({ tokens, correct }, index) => (
          <button
            key={index}
            class={isAnswered && correct ? 'answered' : index === choice ? 'failed' : ''}
            aria-pressed={index === choice}
            onClick={() => choose(index)}
          >
            {isAnswered && (correct || index === choice) && <Icon name={correct ? 'check' : 'cross'} />}
            <span>
              <Markdown tokens={tokens} />
            </span>
          </button>
        ))}
      </div>
      {isAnswered && (
        <div class="verdict">
          <strong>{question.choices[choice]?.correct ? 'Right.' : 'Not quite.'}</strong>{' '}
          <Markdown tokens={question.explanation} />
        </div>
      )}
    </>
  );
}
