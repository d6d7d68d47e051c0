import { DRIVERS, expect, test } from './fixtures';

const PROGRAM = `
w(N) :- Ticks is N * 1000000, pause(Ticks).
main :- w(2), w(9) & ( w(1), w(4) & w(3) & w(2), w(1) ), w(2).
two(First, _, a) :- w(First).
two(_, Second, b) :- w(Second).
`;
const ONE_AGENT = { agents: 1, lockstep: 0, trace: 'tasks' } as const;
const about = (value: number) => expect.closeTo(value, 3) as unknown;

test.beforeEach(async ({ page }) => {
  await page.evaluate(
    async ([program, options]) => {
      globalThis.prolog = await load(program, options);
    },
    [PROGRAM, ONE_AGENT] as const,
  );
});

test('a recorded run gives speedups, with and without delays, and their CSV', async ({ page }) => {
  const { found, delayed, csv } = await page.evaluate(async () => {
    const trace = await prolog.record('main');
    const found = await prolog.speedups(trace, { processors: 3 });
    const delayed = await prolog.speedups(trace, { processors: 1, forkDelay: 1e6, joinDelay: 5e5 });
    return {
      found,
      delayed,
      csv: tandem.speedupsCsv(found, await prolog.simulate(trace, { processors: 1 })),
    };
  });
  expect(found).toMatchObject({
    maximum: { speedup: about(24 / 13), processors: 4, efficiency: about(6 / 13) },
    subsets: [1, about(24 / 15), about(24 / 13)],
    andp: [1, about(24 / 15), about(24 / 13)],
    tasks: 8,
    time_unit: 'ticks',
    truncated: false,
    critical_path: [{ text: 'w/1', line: 3, slot: 0 }, { text: 'main' }],
  });
  expect(delayed.andp).toEqual([about(24 / 30)]);
  expect(csv.split('\n').slice(0, 3)).toEqual([
    'processors,maximum,subsets,andp,seqback_first,parback_first,seqback_all,parback_all',
    '1,1.8462,1.0000,1.0000,1.0000,1.0000,1.0000,1.0000',
    '2,1.8462,1.6000,1.6000,,,,',
  ]);
});

test('a schedule is a trace, which can be saved, loaded, analysed and exported', async ({ page }) => {
  const { schedule, loaded, speedup, chrome } = await page.evaluate(async () => {
    const schedule = await prolog.schedule(await prolog.record('main'), {
      scheduler: 'subsets',
      processors: 2,
    });
    return {
      schedule,
      loaded: await prolog.loadTrace(tandem.formatTrace(schedule)),
      speedup: (await prolog.speedups(schedule)).maximum.speedup,
      chrome: JSON.parse(await prolog.chromeTrace(schedule)) as { traceEvents: { ph: string }[] },
    };
  });
  expect(schedule.header).toMatchObject({ goal: 'main', agents: 2, level: 'schedule', scheduler: 'subsets' });
  expect(Math.max(...schedule.events.map(({ time, length }) => time + length)) / 1e6).toEqual(about(15));
  expect(schedule.events.filter(({ critical }) => critical)).toHaveLength(3);
  expect(loaded).toEqual(schedule);
  expect(speedup).toEqual(about(24 / 13));
  expect(chrome.traceEvents.filter(({ ph }) => ph === 'X')).toHaveLength(8);
});

test('the simulator compares the policies on as many answers as were recorded', async ({ page }) => {
  const [all, two] = await page.evaluate(async () => {
    const simulate = async (answers: number) =>
      prolog.simulate(await prolog.record('two(1, 2, _) & two(3, 4, _)', { answers }), { processors: 2 });
    return [await simulate(Infinity), await simulate(2)];
  });
  expect([all.answers, two.answers]).toEqual([4, 2]);
  expect(all.seqback.all.speedups).toEqual([1, about(17 / 14)]);
  expect(all.parback.all.speedups).toEqual([about(17 / 10), about(17 / 7)]);
  expect(all.parback.first.speedups).toEqual([about(1), about(4 / 3)]);
});

for (const [driver, options] of DRIVERS) {
  test(`on ${driver}, recording gives the listener's events, and ends at the event limit`, async ({
    page,
  }) => {
    const { heard, loaded, found } = await page.evaluate(async (options) => {
      const engine = await load('loop :- true & true, loop.', {
        ...options,
        trace: 'tasks',
        eventLimit: 5000,
      });
      const heard: unknown[] = [];
      const trace = await engine.record('loop', { onEvents: (events) => heard.push(...events) });
      return { heard, loaded: await engine.loadTrace(trace), found: await engine.speedups(trace) };
    }, options);
    expect(loaded.events).toHaveLength(5001);
    expect(loaded.events).toEqual(heard);
    expect(found).toMatchObject({
      truncated: true,
      time_unit: driver === 'threads' ? 'microseconds' : 'ticks',
    });
  });
}

test('damage and bad arguments are refused by name, and the engine goes on', async ({ page }) => {
  const errors = await page.evaluate(async () => {
    const trace = await prolog.record('main');
    const untraced = await load('');
    return [
      await thrown(() => prolog.loadTrace(trace.replace('\n{"time":0', '\n{"time":x'))),
      await thrown(() => prolog.speedups(trace.slice(0, trace.lastIndexOf('{')))),
      await thrown(() => prolog.simulate(trace.replace('seqback', 'parback'))),
      await thrown(() => prolog.speedups(trace, { processors: 0 })),
      await thrown(() => prolog.chromeTrace(null as never)),
      await thrown(() => prolog.annotate('p.', { query: 'p(' })),
      await thrown(() => untraced.record('true')),
    ];
  });
  expect(errors[0]).toMatchObject({ line: 2, column: 9 });
  expect(errors.map(({ name, message }) => `${name}: ${message}`)).toEqual([
    'TraceError: Line 2, column 9: The trace is damaged: expected value.',
    expect.stringMatching(/^TraceError: Line \d\d, column 1: The trace is cut short/),
    expect.stringContaining('needs a trace of seqback on one agent'),
    expect.stringContaining("TypeError: The option 'processors' must be an integer from 1"),
    expect.stringContaining('TypeError: A trace must be'),
    expect.stringContaining('PrologError: Syntax error'),
    expect.stringContaining("TypeError: Recording needs an engine with the option 'trace'"),
  ]);
});

const PLAIN = '% é 😀\r\nn(0).\r\nn(s(X)) :- n(X).\r\np(X) :- n(X),\r\n  n(X).';

test("the annotator's offsets index the JavaScript string", async ({ page }) => {
  const [unknown, known] = await page.evaluate(
    async (text) => [await prolog.annotate(text), await prolog.annotate(text, { query: 'p(0)' })],
    PLAIN,
  );
  expect(unknown.text).toContain('p(X) :- ( ground(X) => n(X) &\r\n  n(X) ).');
  expect(known.text).toContain('p(X) :- n(X) &\r\n  n(X).');
  const applied = unknown.edits.reduceRight(
    (text, { from, to, insert }) => text.slice(0, from) + insert + text.slice(to),
    PLAIN,
  );
  expect(applied).toBe(unknown.text);
  expect(unknown.decisions).toMatchObject([{ line: 4, column: 9, parallel: true, verdict: 'conditional' }]);
  expect(unknown.decisions.map(({ from, to }) => PLAIN.slice(from, to))).toEqual(['n(X),\r\n  n(X)']);
});

test('autoParallel annotates while loading', async ({ page }) => {
  const { answers, frames } = await page.evaluate(async (text) => {
    const engine = await load(text, { autoParallel: true });
    return { answers: await texts(engine.query('p(s(0))')), frames: (await engine.stats()).parcall_frames };
  }, PLAIN);
  expect({ answers, frames }).toEqual({ answers: ['true'], frames: 1 });
});
