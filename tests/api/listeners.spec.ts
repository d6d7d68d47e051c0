import type { Gauges, Stats, TraceEvent } from 'tandem-prolog';
import { DRIVERS, expect, test } from './fixtures.js';

for (const [driver, options] of DRIVERS) {
  test.describe(driver, () => {
    test('output arrives on its channel, before the answer that follows it', async ({ page }) => {
      const log = await page.evaluate(async (options) => {
        const log: string[] = [];
        const prolog = await load('', { ...options, onOutput: (text, to) => log.push(`${to}:${text}`) });
        const goal = 'member(X, [a, b]), write(X), write(user_error, X)';
        for await (const answer of prolog.query(goal)) log.push(answer.text);
        return log;
      }, options);
      expect(log).toEqual(['output:a', 'error:a', 'X = a', 'output:b', 'error:b', 'X = b']);
    });

    test('much output arrives complete, in order and in small pieces', async ({ page }) => {
      const { complete, longest } = await page.evaluate(async (options) => {
        const pieces: string[] = [];
        const prolog = await load('', { ...options, onOutput: (text) => pieces.push(text) });
        const long = '€'.repeat(400_000);
        await first(prolog.query(`forall(between(1, 100000, N), (write(N), nl)), write('${long}')`));
        const expected = Array.from({ length: 100_000 }, (_, n) => `${n + 1}\n`).join('') + long;
        return { complete: pieces.join('') === expected, longest: Math.max(...pieces.map((p) => p.length)) };
      }, options);
      expect(complete).toBe(true);
      expect(longest).toBeLessThanOrEqual(32 * 1024);
    });

    test('endless output waits for a slow page, and none of it reaches the next query', async ({ page }) => {
      const { stats, later } = await page.evaluate(async (options) => {
        let later = '';
        const prolog = await load('', { ...options, onOutput: (text) => (later += text) });
        const controller = new AbortController();
        let stats: Promise<Stats> | undefined;
        const onOutput = () => {
          for (const end = performance.now() + 1000; performance.now() < end;);
          stats = prolog.stats();
          controller.abort();
        };
        const goal = `repeat, write(${'x'.repeat(999)}), nl, fail`;
        await thrown(() => first(prolog.query(goal, { signal: controller.signal, onOutput })));
        await first(prolog.query('true'));
        return { stats: await stats, later };
      }, options);
      // Two batches are some 260 lines. Lockstep has no thread to hold up, and runs its slice to the end.
      if (driver === 'threads') expect(stats?.inferences).toBeLessThan(5000);
      expect(later).toBe('');
    });

    test('read/1 asks for input after its prompt, until the term is complete', async ({ page }) => {
      const log = await page.evaluate(async (options) => {
        const log: string[] = [];
        const lines = ['f(a,\n', 'b).\n', null];
        const prolog = await load('', {
          ...options,
          onOutput: (text) => log.push(text),
          async onInput() {
            log.push('asked');
            await sleep(20);
            return lines.shift() ?? null;
          },
        });
        return [log, await texts(prolog.query("write('Term? '), read(X), read(Y)"))];
      }, options);
      expect(log).toEqual([['Term? ', 'asked', 'asked', 'asked'], ['X = f(a, b),\nY = end_of_file']]);
    });

    test('a query that waits for input can be aborted, which withdraws the question', async ({ page }) => {
      const results = await page.evaluate(async (options) => {
        const prolog = await load('', options);
        const controller = new AbortController();
        let question: AbortSignal | undefined;
        const onInput = (signal: AbortSignal) => {
          question = signal;
          setTimeout(() => controller.abort());
          return new Promise<never>(() => undefined);
        };
        const error = await thrown(() =>
          first(prolog.query('read(X)', { signal: controller.signal, onInput })),
        );
        return [
          error.name,
          question?.aborted,
          await texts(prolog.query('read(X)')),
          await texts(prolog.query('read(X)', { onInput: () => 'again.\n' })),
        ];
      }, options);
      expect(results).toEqual(['AbortError', true, ['X = end_of_file'], ['X = again']]);
    });

    test('gauges follow every agent while a query runs', async ({ page }) => {
      const gauges = await page.evaluate(async (options) => {
        const prolog = await load('loop :- loop.', options);
        return new Promise<Gauges[]>((resolve) => {
          const onGauges = (gauges: Gauges[]) => {
            if (gauges.every((agent) => agent.inferences > 1000)) resolve(gauges);
          };
          void prolog.query('loop & loop', { onGauges }).next();
        });
      }, options);
      expect(gauges).toMatchObject([{ goal: expect.any(Number) }, { goal: expect.any(Number) }]);
    });
  });
}

test('a listener that throws stops its query with that error', async ({ page }) => {
  const results = await page.evaluate(async () => {
    const prolog = await load('loop :- loop.');
    const onOutput = () => {
      throw new Error('full');
    };
    const error = await thrown(() => first(prolog.query('write(a), nl, loop', { onOutput })));
    return [error.message, await texts(prolog.query('X = 1'))];
  });
  expect(results).toEqual(['full', ['X = 1']]);
});

test('without listeners, lines and diagnostics go to the console', async ({ page }) => {
  const messages: string[] = [];
  page.on('console', (message) => messages.push(`${message.type()} ${message.text()}`));
  await page.evaluate(async () => {
    const prolog = await load('');
    await texts(prolog.query('write(a), (write(b) ; nl, write(c))'));
    await prolog.consult('a(X).', { file: 'mine.pl' });
  });
  await expect
    .poll(() => messages)
    .toEqual(['log ab', 'log c', expect.stringMatching(/^warning mine.pl:1:\d+: /)]);
});

test('the same seed gives the same events, and `trace` chooses which', async ({ page }) => {
  const [all, again, shared, off] = await page.evaluate(async () => {
    const traces = [];
    for (const trace of ['all', true, 'shared', false] as const) {
      const events: TraceEvent[] = [];
      const prolog = await load('a(1). a(2).\nboth(X, Y) :- (pause(50), a(X)) & (pause(50), a(Y)).', {
        lockstep: 7,
        trace,
      });
      await texts(prolog.query('both(X, Y)', { onEvents: (batch) => events.push(...batch) }));
      await prolog.close();
      traces.push(events);
    }
    return traces;
  });
  expect(all).toContainEqual(expect.objectContaining({ kind: 'fork', line: 2, agent: 0 }));
  expect(all?.map(({ kind }) => kind)).toEqual(expect.arrayContaining(['call', 'start', 'join']));
  expect(again).toEqual(all);
  expect(shared?.map(({ kind }) => kind)).toContain('start');
  expect(shared?.map(({ kind }) => kind)).not.toContain('call');
  expect(off).toEqual([]);
});

test('many events arrive in bounded batches, all before the answer', async ({ page }) => {
  const { largest, calls } = await page.evaluate(async () => {
    const program = 'down(0) :- !. down(N) :- M is N - 1, down(M).';
    const prolog = await load(program, { lockstep: 1, trace: 'all' });
    const batches: TraceEvent[][] = [];
    await first(prolog.query('down(20000)', { onEvents: (batch) => batches.push(batch) }));
    const calls = batches.flat().filter((event) => event.kind === 'call' && event.text.startsWith('down('));
    return { largest: Math.max(...batches.map((batch) => batch.length)), calls: calls.length };
  });
  expect(largest).toBeLessThanOrEqual(4096);
  expect(calls).toBe(20_001);
});
