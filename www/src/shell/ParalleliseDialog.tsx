import { useSignal } from '@preact/signals';
import type { ComponentChildren } from 'preact';
import { useEffect } from 'preact/hooks';
import type { Annotation } from 'tandem-prolog';
import { askReader } from '../session/engines';
import { putFiles, textOf } from '../session/files';
import { program, shownFile } from '../session/workspace';
import { Icon } from '../views/Icon';
import { plural } from '../views/scene';

/** Lines shown on each side of one that has a change or a reason. */
const CONTEXT = 2;
const MOST_ROWS = 2000;

export function Parallelise({ close }: { close: () => void }) {
  const name = shownFile.value;
  const text = textOf(program.value, name);
  const query = program.value.query.trim() || undefined;
  const outcome = useSignal<Annotation | string>('Analysing the program…');
  useEffect(() => {
    askReader((reader) => reader.annotate(text, { query })).then(
      (annotation) => (outcome.value = annotation),
      (error: unknown) => (outcome.value = `The program cannot be parallelised: ${(error as Error).message}`),
    );
  }, []);
  const annotation = outcome.value;
  if (typeof annotation === 'string') return <p role="status">{annotation}</p>;
  const changed = annotation.decisions.filter(({ parallel }) => parallel).length;
  const apply = () => {
    putFiles([{ name, text: annotation.text }]);
    close();
  };
  return (
    <>
      <div class="share verdicts">
        <p role="status">
          <strong>
            {changed
              ? `${plural(changed, 'conjunction')} can run in parallel.`
              : 'Nothing here is worth running in parallel.'}
          </strong>{' '}
          {query ? (
            <>
              This holds for calls like <code>{query}</code>.
            </>
          ) : (
            'A query or a mode declaration would tell more about the arguments.'
          )}
        </p>
        <button class="primary" disabled={annotation.edits.length === 0} onClick={apply}>
          Apply
        </button>
      </div>
      <div class="diff">{rowsOf(text, annotation).slice(0, MOST_ROWS)}</div>
    </>
  );
}

function Row({
  number,
  sign,
  children,
}: {
  number: number;
  sign: '' | '−' | '+';
  children: ComponentChildren;
}) {
  return (
    <div class={`code ${{ '': 'kept', '−': 'removed', '+': 'added' }[sign]}`}>
      <span class="number">{number}</span>
      <span class="sign">{sign}</span>
      <span class="text">{children}</span>
    </div>
  );
}

/** Every line keeps its number, and no edit leaves its line. */
function rowsOf(text: string, { edits, decisions }: Annotation): ComponentChildren[] {
  const rows: ComponentChildren[] = [];
  let [start, nextEdit] = [0, 0];
  const lines = text.split('\n').map((line) => {
    const [before, after]: [ComponentChildren[], ComponentChildren[]] = [[], []];
    const [first, end] = [start, start + line.length];
    for (let edit = edits[nextEdit]; edit && edit.from <= end; edit = edits[++nextEdit]) {
      before.push(
        text.slice(start, edit.from),
        edit.to > edit.from && <del>{text.slice(edit.from, edit.to)}</del>,
      );
      after.push(text.slice(start, edit.from), edit.insert && <ins>{edit.insert}</ins>);
      start = edit.to;
    }
    const rest = text.slice(start, end);
    start = end + 1;
    // A reason stands under the first line of its conjunction.
    return { before, after, rest, reasons: decisions.filter(({ from }) => from >= first && from <= end) };
  });
  let lastShown = -1;
  for (const [index, { before, after, rest, reasons }] of lines.entries()) {
    const around = lines.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1);
    if (!around.some((line) => line.after.length + line.reasons.length > 0)) continue;
    if (index > lastShown + 1) rows.push(<div class="caption gap">⋮</div>);
    lastShown = index;
    if (after.length === 0)
      rows.push(
        <Row number={index + 1} sign="">
          {rest}
        </Row>,
      );
    else
      rows.push(
        <Row number={index + 1} sign="−">
          {before}
          {rest}
        </Row>,
        <Row number={index + 1} sign="+">
          {after}
          {rest}
        </Row>,
      );
    for (const { parallel, message } of reasons) {
      rows.push(
        <p class={`reason ${parallel ? 'answered' : 'resting'}`}>
          <span class="state">
            <Icon name={parallel ? 'check' : 'minus'} /> {parallel ? 'Parallel' : 'Left alone'}
          </span>
          <span>{message}</span>
        </p>,
      );
    }
  }
  return rows;
}
