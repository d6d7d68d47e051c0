import { signal } from '@preact/signals';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { count } from '../model/numbers';
import type { Execution } from '../session/execution';
import { download } from '../session/download';
import { isPlayed, type Session } from '../session/sessions';
import { isRaw, shownText, type Entry } from '../session/transcript';
import { edit, history, program, session, submit } from '../session/workspace';
import { IconButton } from '../views/Icon';
import { plural } from '../views/scene';
import { LineLink } from './LineLink';
import { bindingsOf, RESIDUAL_GOALS } from './table';
import { MODE_NAMES } from './Header';

const LINES_SHOWN = 250;
const FOLLOW_PIXELS = 40;

const asTable = signal(false);

export function Console() {
  const current = session.value;
  return (
    <section class="panel console" aria-label="Query">
      <QueryLine />
      <Controls current={current} />
      {current ? <Results key={current} current={current} /> : <div class="scroller" />}
      {current?.executions.map(
        (execution, index) =>
          execution.status.value === 'input' && <Prompt key={index} execution={execution} />,
      )}
    </section>
  );
}

function QueryLine() {
  const { query, settings } = program.value;
  /** How far back in the history the line is, and what was typed before leaving it. */
  const recall = useRef({ depth: 0, draft: '' });
  const browse = (event: KeyboardEvent) => {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    event.preventDefault();
    const draft = recall.current.depth === 0 ? query : recall.current.draft;
    const queries = [draft, ...history.value.filter((earlier) => earlier !== draft).reverse()];
    const depth = Math.max(
      0,
      Math.min(queries.length - 1, recall.current.depth + (event.key === 'ArrowUp' ? 1 : -1)),
    );
    recall.current = { depth, draft };
    edit({ query: queries[depth] });
  };
  return (
    <form
      class="query"
      onSubmit={(event) => {
        event.preventDefault();
        recall.current.depth = 0;
        submit();
      }}
    >
      <span class="code">?-</span>
      <input
        aria-label="Query"
        class="code"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        value={query}
        onKeyDown={browse}
        onInput={(event) => {
          recall.current.depth = 0;
          edit({ query: event.currentTarget.value });
        }}
      />
      <button class="primary" title="Enter, or Ctrl+Enter anywhere">
        {MODE_NAMES[settings.mode]}
      </button>
    </form>
  );
}

function describe(current: Session): string {
  const { execution } = current;
  const { events } = execution.observe();
  const status =
    current.executions.some(({ isBusy }) => isBusy) && !execution.isBusy ? 'running' : execution.status.value;
  if (status === 'running' && isPlayed(current)) return `Recording: ${plural(events.length, 'event')}`;
  if (status === 'done' && isPlayed(current)) return 'Recorded';
  const answers = execution.answers ? `: ${plural(execution.answers, 'answer')}` : '';
  const words = {
    loading: 'Loading',
    running: 'Running',
    input: 'Waiting for input',
    paused: 'Paused',
    done: 'Done',
    stopped: 'Stopped',
    failed: 'Error',
  };
  return words[status] + answers;
}

function Controls({ current }: { current: Session | null }) {
  const isOpen = current?.executions.some((execution) => execution.isOpen) ?? false;
  const isRecorded = isPlayed(current);
  const canGoOn = isRecorded || current?.execution.status.value === 'paused';
  const canStop = isOpen || (isRecorded ? current.player.playing.value : current?.isBusy);
  return (
    <div class="panel-head">
      <button disabled={!canGoOn} onClick={() => current?.next()}>
        Next
      </button>
      <button disabled={!isOpen && !isRecorded} onClick={() => current?.all()}>
        All
      </button>
      <button disabled={!canStop} onClick={() => current?.stop()}>
        Stop
      </button>
      <span class="caption status" data-status={current?.execution.status.value}>
        {current && describe(current)}
      </span>
      <IconButton
        icon="table"
        label="Answers as a table"
        pressed={asTable.value}
        onClick={() => (asTable.value = !asTable.value)}
      />
      <IconButton
        icon="download"
        label="Download the answers and output"
        disabled={!current}
        onClick={() => download('answers.txt', current?.execution.transcript.toText() ?? '')}
      />
    </div>
  );
}

function Results({ current }: { current: Session }) {
  const { execution } = current;
  const at = current.positionIn(execution);
  const sequenced = execution.sequenced(at);
  const { entries, earlier } = execution.transcript.tail(at, LINES_SHOWN);
  const box = useRef<HTMLDivElement>(null);
  const isFollowing = useRef(true);
  useLayoutEffect(() => {
    // Reading the height lays the page out, which an empty console can spare the task that starts a query.
    if (isFollowing.current && entries.length > 0) box.current?.scrollTo(0, box.current.scrollHeight);
  }, [entries.at(-1), entries.at(-1)?.text]);
  const onScroll = () => {
    const { scrollTop = 0, clientHeight = 0, scrollHeight = 0 } = box.current ?? {};
    isFollowing.current = scrollTop + clientHeight > scrollHeight - FOLLOW_PIXELS;
  };
  const answers = asTable.value ? entries.filter((entry) => entry.kind === 'answer') : [];
  return (
    <div
      class="scroller results code"
      ref={box}
      onScroll={onScroll}
      tabIndex={0}
      role="log"
      aria-label="Answers and output"
    >
      {sequenced
        .filter(({ line }) => line === 0)
        .map(({ slot, reason }) => (
          <div key={slot} class="sequenced-reason">
            The query’s & ran in sequence: {reason}.
          </div>
        ))}
      {earlier && <div class="caption">Earlier lines are not shown.</div>}
      {answers.length > 0 && <Table answers={answers} />}
      {entries.map(
        (entry) => !(asTable.value && entry.kind === 'answer') && <Line key={entry} entry={entry} />,
      )}
    </div>
  );
}

function Line({ entry }: { entry: Entry }) {
  if (isRaw(entry)) return <span class={entry.kind}>{entry.text}</span>;
  const text = shownText(entry);
  const hidden = entry.text.length - text.length;
  const place = 'place' in entry ? entry.place : undefined;
  return (
    <div class={`entry ${entry.kind}`}>
      {entry.kind === 'answer' && <span class="number">{count(entry.number)}</span>}
      {place && <LineLink file={place.file} line={place.line} />}
      <span class="text">
        {text}
        {hidden > 0 && <span class="caption"> … and {plural(hidden, 'more character')} in the download</span>}
      </span>
    </div>
  );
}

function Table({ answers }: { answers: Extract<Entry, { kind: 'answer' }>[] }) {
  const rows = answers.map((answer) => {
    const text = shownText(answer);
    return { number: answer.number, values: bindingsOf(text === answer.text ? text : `${text}…`) };
  });
  const names = [...new Set(rows.flatMap(({ values }) => [...values.keys()]))].sort(
    (a, b) => Number(a === RESIDUAL_GOALS) - Number(b === RESIDUAL_GOALS),
  );
  return (
    <table>
      <thead>
        <tr>
          {['#', ...names].map((name) => (
            <th key={name}>{name}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map(({ number, values }) => (
          <tr key={number}>
            <td>{count(number)}</td>
            {names.map((name) => (
              <td key={name}>{values.get(name) ?? (name === RESIDUAL_GOALS ? '' : '_')}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

function Prompt({ execution }: { execution: Execution }) {
  const input = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  return (
    <form
      class="query prompt"
      onSubmit={(event) => {
        event.preventDefault();
        execution.type(input.current?.value ?? '');
        event.currentTarget.reset();
      }}
    >
      <span class="code">|:</span>
      <input
        ref={input}
        class="code"
        aria-label="Input"
        placeholder="a term and a full stop"
        autocomplete="off"
        autocapitalize="off"
      />
      <button>Send</button>
      <button type="button" onClick={() => execution.type(null)}>
        End of file
      </button>
    </form>
  );
}
