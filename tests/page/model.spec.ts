// Feeds the page's model with runs that mix every feature, and reads it at every moment.

import { expect, test } from '@playwright/test';
import { Prolog, type Options } from 'tandem-prolog';
import { AT_WORK } from '../../www/src/model/agent';
import { EventLog } from '../../www/src/model/log';
import { Recording } from '../../www/src/model/recording';
import { sentenceAt } from '../../www/src/model/sentences';
import { settle, weightAt } from '../../www/src/model/steps';
import { AND_OR, cutTree, focusAt, inSearchTree, searchShape } from '../../www/src/model/tree';

const PROGRAM = `
n(1) :- pause(70).  n(2) :- pause(20).  n(3) :- pause(40).
pair(X, Y) :- n(X) & n(Y).
each([]).
each([X|Xs]) :- n(X) & each(Xs).
none :- pause(50), fail.
:- table t/1.
t(X) :- n(X).
`;
const QUERIES = [
  'n(X), pair(Y, Z), X + Y =:= Z',
  'pair(X, Y) & n(Z), X + Y + Z > 7, !',
  'each([X, Y, 3]), X > Y, write(X)',
  'n(X), ( pair(_, _) & none ; X > 1 )',
  'findall(X-Y, pair(X, Y), L), \\+ (n(Z), Z > 3)',
  'catch((n(X) & (n(Y), Y > 1, throw(y(Y)))), y(Z), true)',
  't(X) & n(Y), dif(X, Y)',
];
const SETUPS: Options[] = [
  {},
  { backtracking: 'parback' },
  { kill: 'lazy', without: ['lpco', 'shallow', 'processor-determinacy', 'families'] },
  { orParallel: true },
  { orParallel: true, teams: 2 },
  { orParallel: true, backtracking: 'parback' },
];

async function record(
  engine: Prolog,
  query: string,
  options: Options & { agents: number },
): Promise<Recording> {
  const recording = new Recording(query, options);
  const listeners = { onEvents: recording.append.bind(recording), onOutput: () => undefined };
  for await (const { text } of engine.query(query, listeners))
    recording.mark({ kind: 'solution', number: recording.solutions.length + 1, text });
  recording.mark({ kind: 'end', text: 'The end.' });
  return recording;
}

/** What is wrong with the picture of the step at `step`. */
function faultsAt(recording: Recording, step: number): string[] {
  const at = settle(recording, step);
  const focus = focusAt(recording, step);
  if (step % 7 === 0) cutTree(AND_OR, focus, at, new Set());
  if (step % 7 === 1) cutTree(searchShape(recording, at), inSearchTree(focus), at, new Set());
  const sentence = sentenceAt(recording, step);
  const goalsAtWork = recording.agents
    .map(({ running }) => running.get(at))
    .filter((goal) => goal && AT_WORK.includes(goal.stateAt(at).phase));
  const hasStaleAnswer = recording.conjunctions.some(
    ({ slots, goal }) =>
      goal.stateAt(at).phase === 'waiting' &&
      slots.some(({ runs }) => runs.some((run) => run.stateAt(at).phase === 'backtracking')) &&
      slots.some(({ runs }) =>
        runs.some((run) => run.stateAt(at).phase === 'suspended' && run.stateAt(at).answer),
      ),
  );
  return [
    hasStaleAnswer && 'a suspended goal shows a binding that has been undone',
    sentence.length === 0 && 'no sentence',
    sentence.some((part, index) => index % 2 === 1 && part === '') && `a gap in "${sentence.join('')}"`,
    new Set(goalsAtWork).size < goalsAtWork.length && 'one goal runs on two agents',
  ].flatMap((fault) => (fault ? `${fault} at ${recording.events.kindAt(step) ?? ''} ${step}` : []));
}

for (const setup of SETUPS) {
  test(`every step has a sentence and a sound picture, with ${JSON.stringify(setup)}`, async () => {
    for (const agents of [2, 5]) {
      const options = { ...setup, agents, lockstep: agents, trace: 'all' } as const;
      const engine = await Prolog.create(options);
      await engine.consult(PROGRAM);
      for (const query of QUERIES) {
        const recording = await record(engine, query, options);
        const steps = [...Array(recording.events.length).keys()].filter(
          (at) => weightAt(recording, at) !== 'bookkeeping',
        );
        expect(recording.solutions.length, query).toBeGreaterThan(0);
        expect
          .soft(steps.flatMap((step) => faultsAt(recording, step)).slice(0, 3), `${query} on ${agents}`)
          .toEqual([]);
      }
      await engine.close();
    }
  });
}

test('the log gives back every event, in any order', () => {
  const log = new EventLog();
  const eventAt = (at: number) =>
    ({ kind: 'output', time: at, agent: 0, text: `"${at}"\n\u{1F600}` }) as const;
  const count = 20_011;
  for (let at = 0; at < count; at++) log.add(eventAt(at));
  const scattered = Array.from({ length: count }, (_, index) => (index * 7919) % count).slice(0, 2000);
  const positions = [...scattered, count - 1];
  expect(positions.map((at) => log.get(at))).toEqual(positions.map(eventAt));
  expect([log.get(-1), log.get(count), log.kindAt(count - 1)]).toEqual([undefined, undefined, 'output']);
});
