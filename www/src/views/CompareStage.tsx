import { useRef } from 'preact/hooks';
import { countBorn, countPositions } from '../model/history';
import { count } from '../model/numbers';
import type { Execution } from '../session/execution';
import { RIVALS, type Comparison } from '../session/recorded';
import { Again, Icon } from './Icon';
import { useFollow } from './motion';
import { plural } from './scene';
import { Timeline, TimelineLegend } from './Timeline';
import { Transport } from './Transport';
import { LimitNote } from './WatchStage';

export function CompareStage({ session }: { session: Comparison }) {
  const now = Math.max(0, session.player.position.value);
  const runs = RIVALS.flatMap((rival, index) => {
    const execution = session.executions[index];
    return execution ? { ...rival, execution, recording: execution.observe() } : [];
  });
  const span = { from: 0, to: session.last() };
  const truncated = runs.find(({ recording }) => recording.truncated < Infinity);
  return (
    <>
      <div class="panel narration">
        <Transport session={session} place={`tick ${count(now)}`} />
      </div>
      {truncated && <LimitNote execution={truncated.execution} />}
      <section class="panel" aria-label="Timelines">
        <div class="panel-head">
          <h2>One clock</h2>
          <TimelineLegend />
        </div>
        {runs.map(({ name, recording, execution }) => (
          <div key={name} class="heat">
            <strong>{name}</strong>
            <Timeline
              recording={recording}
              isGrowing={execution.isGrowing}
              span={span}
              now={now}
              picked={session.picked}
              seek={(time) => session.seek(time)}
            />
          </div>
        ))}
      </section>
      <div class="rivals">
        {runs.map(({ name, about, execution }) => (
          <section key={name} class="panel" aria-label={name}>
            <div class="panel-head">
              <h2>{name}</h2>
              <span class="caption">{about}</span>
            </div>
            <Score execution={execution} session={session} now={now} />
            <Order execution={execution} session={session} name={name} />
          </section>
        ))}
      </div>
    </>
  );
}

function Score({ execution, session, now }: { execution: Execution; session: Comparison; now: number }) {
  const recording = execution.observe();
  const at = session.positionIn(execution);
  const time = Math.min(now, recording.duration);
  const repeated = recording.agents.reduce((sum, agent) => sum + agent.stretches.totals(time).repeated, 0);
  const status = execution.status.value;
  const isOver = now >= recording.duration && !execution.isBusy && recording.truncated === Infinity;
  const ending = { done: 'to finish', failed: 'to an error', stopped: 'until stopped' };
  return (
    <dl class="counters">
      <div class={isOver ? 'over' : ''}>
        <dt>ticks {isOver && status in ending ? ending[status as keyof typeof ending] : 'so far'}</dt>
        <dd data-counter="ticks">{count(time)}</dd>
      </div>
      <div title={`${plural(countPositions(recording.repeatedCalls, at), 'call')} made again`}>
        <dt>
          <Again />
          repeated
        </dt>
        <dd data-counter="repeated">{count(repeated)}</dd>
      </div>
      <div>
        <dt>
          <Icon name="lock" /> trapped
        </dt>
        <dd data-counter="trapped">{count(countPositions(recording.traps, at))}</dd>
      </div>
    </dl>
  );
}

/** The answers in the order found, each with its place in Prolog's order where that differs. */
function Order({ execution, session, name }: { execution: Execution; session: Comparison; name: string }) {
  const recording = execution.observe();
  const container = useRef<HTMLDivElement>(null);
  const found = execution.firstAnswers.slice(
    0,
    countBorn(execution.firstAnswers, session.positionIn(execution)),
  );
  useFollow(container, found.length);
  const reference = session.execution.firstAnswers;
  return (
    <div class="scroller" ref={container} tabIndex={0} role="group" aria-label={`Answers under ${name}`}>
      <ol class="order">
        {found.map(({ text, born }, index) => {
          const place =
            reference[index]?.text === text ? -1 : reference.findIndex((answer) => answer.text === text);
          return (
            <li key={index} data-focus={index === found.length - 1 || undefined}>
              <span class="number">{index + 1}</span>
              <span class="code" title={`${text}, at tick ${count(recording.timeAt(born))}`}>
                {text.replaceAll('\n', ' ')}
              </span>
              {place >= 0 && (
                <span class="moved" title={`Prolog gives this as answer ${place + 1}`}>
                  was {place + 1}
                </span>
              )}
            </li>
          );
        })}
      </ol>
    </div>
  );
}
