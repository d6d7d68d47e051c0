import type { Options } from 'tandem-prolog';
import { expect, openBlankPage, test } from './fixtures.js';

const FIBONACCI = `
  fib(N, N) :- N < 2, !.
  fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA) & fib(B, FB), F is FA + FB.`;

for (const backtracking of ['seqback', 'parback'] as const) {
  test(`workers share the goals under ${backtracking}`, async ({ page }) => {
    const { answers, stats } = await page.evaluate(
      async ([program, backtracking]) => {
        const prolog = await load(program, { agents: 3, backtracking });
        const answers = await texts(prolog.query('fib(27, F), current_prolog_flag(backtracking, B)'));
        return { answers, stats: await prolog.stats() };
      },
      [FIBONACCI, backtracking] as const,
    );
    expect(answers).toEqual([`F = 196418,\nB = ${backtracking}`]);
    expect(page.workers()).toHaveLength(4);
    expect(stats.steals).toBeGreaterThan(0);
    expect(stats.wall_ms).toBeGreaterThan(0);
    expect(stats).not.toHaveProperty('virtual_time');
  });
}

test('`sequential` makes no parcall frames', async ({ page }) => {
  const results = await page.evaluate(async (program) => {
    const prolog = await load(program, { sequential: true });
    return [await texts(prolog.query('fib(15, F)')), await prolog.stats()];
  }, FIBONACCI);
  expect(results).toMatchObject([['F = 610'], { parcall_frames: 0, steals: 0 }]);
});

test('`iso` selects strict ISO', async ({ page }) => {
  const answers = await page.evaluate(async () => texts((await load('', { iso: true })).query('X = "a"')));
  expect(answers).toEqual(['X = [97]']);
});

test('without cross-origin isolation the agents run in lockstep, and the settings say so', async ({
  page,
}) => {
  await openBlankPage(page, '/unisolated');
  const { isolated, settings, answers, stats } = await page.evaluate(async (program) => {
    const prolog = await load(program, { agents: 4 });
    const answers = await texts(prolog.query('fib(20, F)'));
    return { isolated: crossOriginIsolated, settings: prolog.settings, answers, stats: await prolog.stats() };
  }, FIBONACCI);
  expect(isolated).toBe(false);
  expect(settings).toMatchObject({ agents: 4, lockstep: 0, fallback: true });
  expect(answers).toEqual(['F = 6765']);
  expect(stats.steals).toBeGreaterThan(0);
  expect(stats.virtual_time).toBeGreaterThan(0);
  expect(page.workers()).toHaveLength(1);
});

test('the settings hold the defaults', async ({ page }) => {
  const { settings, cores } = await page.evaluate(async () => ({
    settings: (await tandem.Prolog.create()).settings,
    cores: navigator.hardwareConcurrency,
  }));
  expect(settings).toEqual({
    agents: Math.min(cores, 8),
    backtracking: 'seqback',
    sequential: false,
    lockstep: null,
    orParallel: false,
    teams: null,
    autoParallel: false,
    without: [],
    kill: 'eager',
    iso: false,
    memory: 2 ** 30,
    trace: false,
    eventLimit: 2_000_000,
    fallback: false,
  });
});

test('bad options are refused by name, before any worker starts', async ({ page }) => {
  const cases: [options: unknown, message: string][] = [
    [{ agents: 0 }, "'agents' must be an integer from 1 to 64, not 0"],
    [{ agents: 1.5 }, "'agents' must be an integer from 1 to 64, not 1.5"],
    [{ agents: '4' }, "'agents' must be an integer from 1 to 64, not '4'"],
    [{ backtracking: 'fast' }, "'backtracking' must be one of 'seqback', 'parback', not 'fast'"],
    [{ lockstep: -1 }, "'lockstep' must be an integer from 0"],
    [{ memory: 'lots' }, "'memory' must be at least 1M and under 4G"],
    [{ memory: '4G' }, "'memory' must be at least 1M and under 4G"],
    [{ memory: 512 }, "'memory' must be at least 1M and under 4G"],
    [{ iso: 1 }, "'iso' must be a boolean, not 1"],
    [{ trace: 'some' }, "'trace' must be one of true, false, 'shared', 'tasks', 'choices', 'all'"],
    [{ without: ['lpco', 'magic'] }, "'without' must be a list of some of 'lpco', 'shallow', "],
    [{ kill: 'soon' }, "'kill' must be one of 'lazy', 'eager', not 'soon'"],
    [{ onOutput: 'log' }, "'onOutput' must be a function"],
    [{ agent: 2 }, "There is no option 'agent'. The options are agents, "],
    [null, 'The options must be an object, not null'],
  ];
  for (const [options, message] of cases) {
    const error = await page.evaluate(
      (options) => thrown(() => tandem.Prolog.create(options as Options)),
      options,
    );
    expect(error).toEqual({ name: 'TypeError', message: expect.stringContaining(message) });
  }
  expect(page.workers()).toEqual([]);
});

test('bad arguments are refused by name', async ({ page }) => {
  const messages = await page.evaluate(async () => {
    const prolog = await load('');
    const errors = [
      thrown(() => prolog.query(undefined as never)),
      thrown(() => prolog.query('true', { signal: new AbortController() as never })),
      thrown(() => prolog.consult(['a.'] as never)),
      thrown(() => prolog.writeFile('f', 7 as never)),
    ];
    return (await Promise.all(errors)).map((error) => error.message);
  });
  expect(messages).toEqual([
    'The goal must be a string, not undefined.',
    "The option 'signal' must be an AbortSignal, not an object.",
    'The program must be a string, not an array.',
    'The contents must be a string or a Uint8Array.',
  ]);
});

test('runaway recursion meets the memory budget, and the next query works', async ({ page }) => {
  const { error, stats, answers } = await page.evaluate(async () => {
    const prolog = await load('grow(N) :- M is N + 1, grow(M), M > 0.', { memory: '32M' });
    const error = await thrown(() => first(prolog.query('grow(0) & grow(0)')));
    return { error, stats: await prolog.stats(), answers: await texts(prolog.query('X = 1')) };
  });
  expect(error.term).toHaveProperty('args.0.name', 'resource_error');
  expect(stats.peak_bytes).toBeLessThanOrEqual(32 * 2 ** 20);
  expect(answers).toEqual(['X = 1']);
});

test('stacks work at addresses beyond 2^31', async ({ page }) => {
  const answers = await page.evaluate(async (program) => {
    const prolog = await load(program, { agents: 4, memory: '2047M' });
    await prolog.writeFile('high', 'high(é).');
    return texts(prolog.query('consult(high), high(X), fib(22, F)'));
  }, FIBONACCI);
  expect(answers).toEqual(['X = é,\nF = 17711']);
});

test('a memory that cannot be had is a clear error, and leaves no worker', async ({ page }) => {
  const error = await page.evaluate(() => thrown(() => tandem.Prolog.create({ memory: '4095M' })));
  expect(error).toEqual({ name: 'EngineError', message: expect.stringMatching(/could not start: .*memory/) });
  await expect.poll(() => page.workers()).toEqual([]);
});

for (const [file, cause] of [
  ['tandem.wasm', 'tandem.wasm could not be loaded'],
  ['worker.js', 'script could not be loaded'],
] as const) {
  test(`a missing ${file} is a clear error, and a later attempt works`, async ({ page, context }) => {
    await context.route(`**/${file}`, (route) => route.fulfill({ status: 404 }));
    const error = await page.evaluate(() => thrown(() => tandem.Prolog.create()));
    expect(error).toEqual({ name: 'EngineError', message: expect.stringContaining(cause) });
    await context.unrouteAll();
    expect(await page.evaluate(async () => texts((await load('')).query('X = 1')))).toEqual(['X = 1']);
  });
}

test('close rejects running, waiting and later calls, and ends all workers', async ({ page }) => {
  const errors = await page.evaluate(async () => {
    const prolog = await load('loop :- loop.');
    const pending = [thrown(() => first(prolog.query('loop & loop'))), thrown(() => prolog.consult('a.'))];
    await sleep(100);
    await prolog.close();
    await prolog.close();
    return Promise.all([...pending, thrown(() => prolog.stats()), thrown(() => first(prolog.query('true')))]);
  });
  expect(errors).toEqual(Array(4).fill({ name: 'EngineError', message: 'The engine has been closed.' }));
  await expect.poll(() => page.workers()).toEqual([]);
});

for (const [who, thread] of [
  ["an agent's worker", 'agent'],
  ["the engine's worker", 'engine'],
] as const) {
  test(`when ${who} dies, calls are rejected and the other workers end`, async ({ page, context }) => {
    // Sabotages the worker's clock, once a flag is raised. Agents read it to pause, and the engine for gauges.
    const sabotage = `addEventListener('message', ({ data }) => {
      if (data.role !== '${thread}') return;
      const now = performance.now.bind(performance);
      performance.now = () => { if (Atomics.load(data.flag, 0)) throw new RangeError('sabotage'); return now(); };
    });`;
    await context.route('**/worker.js', async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: sabotage + (await response.text()) });
    });
    const errors = await page.evaluate(async () => {
      const flag = new Int32Array(new SharedArrayBuffer(4));
      globalThis.Worker = class extends Worker {
        override postMessage(message: object, transfer?: Transferable[] | StructuredSerializeOptions) {
          super.postMessage({ ...message, flag }, transfer as Transferable[]);
        }
      };
      const prolog = await load('');
      const onOutput = () => Atomics.store(flag, 0, 1);
      const running = thrown(() =>
        first(prolog.query('repeat, nl, pause(5), fail', { onOutput, onGauges() {} })),
      );
      const waiting = thrown(() => prolog.consult('a.'));
      return [await running, await waiting, await thrown(() => prolog.stats())];
    });
    const died = { name: 'EngineError', message: "One of the engine's workers died: sabotage" };
    expect(errors).toEqual([died, died, died]);
    await expect.poll(() => page.workers()).toEqual([]);
  });
}

test('engines are independent, and can be made and closed many times', async ({ page }) => {
  const answers = await page.evaluate(async () => {
    const keeper = await load('n(kept).');
    const answers = [];
    for (let n = 0; n < 20; n++) {
      const prolog = await load(`n(${n}).`);
      answers.push(...(await texts(prolog.query('n(X)'))));
      await prolog.close();
    }
    return [...answers, ...(await texts(keeper.query('n(X)')))];
  });
  expect(answers).toEqual([...Array.from({ length: 20 }, (_, n) => `X = ${n}`), 'X = kept']);
});

test('where the browser refuses a large memory, the engine starts with a smaller one', async ({ page }) => {
  await page.route('**/worker.js', async (route) => {
    const response = await route.fetch();
    const phone = `WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
      construct(Memory, [limits]) {
        if (limits.maximum > 8192) throw new RangeError('could not allocate memory');
        return new Memory(limits);
      },
    });`;
    await route.fulfill({ response, body: phone + (await response.text()) });
  });
  const { memory, answers, refused } = await page.evaluate(async () => {
    const prolog = await load('');
    return {
      memory: prolog.settings.memory,
      answers: await texts(prolog.query('X = 1 & Y = 2')),
      refused: await thrown(() => load('', { memory: '1G' })),
    };
  });
  expect({ memory, answers }).toEqual({ memory: 2 ** 28, answers: ['X = 1,\nY = 2'] });
  expect(refused.message).toContain('refused a memory budget of 1024 MB');
});

test('files, rationals and residual goals reach the page', async ({ page }) => {
  const { files, third, residue } = await page.evaluate(async () => {
    const prolog = await load('');
    await prolog.writeFile('b/in.txt', 'x');
    await texts(prolog.query("open('a.txt', write, S), close(S)"));
    const { bindings, residualGoals } = await first(prolog.query('X is 1 rdiv 3, dif(Y, a)'));
    return { files: await prolog.files(), third: bindings.X, residue: residualGoals };
  });
  expect(files).toEqual(['a.txt', 'b/in.txt']);
  expect(third).toEqual({ type: 'rational', numerator: 1, denominator: 3 });
  expect(residue).toMatchObject([{ name: 'dif', args: [{ name: 'Y' }, { name: 'a' }] }]);
});
