import { DRIVERS, expect, test } from './fixtures.js';

for (const [driver, options] of DRIVERS) {
  test.describe(driver, () => {
    test.beforeEach(async ({ page }) => {
      await page.evaluate(async (options) => {
        const program = `
          :- dynamic(seen/1).
          colour(red). colour(green).
          count(N, N).
          count(N, M) :- N1 is N + 1, count(N1, M).
          loop :- loop.`;
        globalThis.prolog = await load(program, options);
      }, options);
    });

    test("a parallel conjunction gives Prolog's answers in order", async ({ page }) => {
      expect(await page.evaluate(() => texts(prolog.query('colour(X) & colour(Y)')))).toEqual([
        'X = red,\nY = red',
        'X = red,\nY = green',
        'X = green,\nY = red',
        'X = green,\nY = green',
      ]);
    });

    test('success without bindings is one answer, and failure is none', async ({ page }) => {
      expect(await page.evaluate(() => texts(prolog.query('colour(red).')))).toEqual(['true']);
      expect(await page.evaluate(() => texts(prolog.query('colour(blue)')))).toEqual([]);
    });

    test('an answer tells whether more may follow', async ({ page }) => {
      const more = await page.evaluate(async () => {
        const flags = [];
        for await (const answer of prolog.query('colour(X)')) flags.push(answer.more);
        return flags;
      });
      expect(more).toEqual([true, false]);
    });

    test('answers are computed on demand, and leaving the loop keeps the database', async ({ page }) => {
      const seen = await page.evaluate(async () => {
        for await (const answer of prolog.query('count(1, N), assertz(seen(N))')) {
          await sleep(50);
          if (answer.text === 'N = 2') break;
        }
        return texts(prolog.query('seen(N)'));
      });
      expect(seen).toEqual(['N = 1', 'N = 2']);
    });

    test('aborting stops endless parallel goals, throws the reason and keeps the database', async ({
      page,
    }) => {
      const result = await page.evaluate(async () => {
        const controller = new AbortController();
        const onOutput = () => setTimeout(() => controller.abort(new Error('enough')), 100);
        const goal = 'assertz(seen(it)), write(go), nl, (loop & loop)';
        const error = await thrown(() => texts(prolog.query(goal, { signal: controller.signal, onOutput })));
        return [error.message, await texts(prolog.query('seen(X)'))];
      });
      expect(result).toEqual(['enough', ['X = it']]);
    });

    test('a query whose signal is already aborted does not run', async ({ page }) => {
      const result = await page.evaluate(async () => {
        const error = await thrown(() =>
          texts(prolog.query('assertz(seen(1))', { signal: AbortSignal.abort() })),
        );
        return [error.name, await texts(prolog.query('seen(X)'))];
      });
      expect(result).toEqual(['AbortError', []]);
    });

    test('aborting at an answer frees the engine without a further next()', async ({ page }) => {
      const result = await page.evaluate(async () => {
        const controller = new AbortController();
        const answers = prolog.query('count(1, N)', { signal: controller.signal });
        await answers.next();
        controller.abort();
        return [await texts(prolog.query('X = 1')), (await thrown(() => answers.next())).name];
      });
      expect(result).toEqual([['X = 1'], 'AbortError']);
    });

    test('return() ends a pending next()', async ({ page }) => {
      const result = await page.evaluate(async () => {
        const answers = prolog.query('loop');
        const pending = answers.next();
        await sleep(100);
        await answers.return?.();
        return [(await pending).done, await texts(prolog.query('X = 1'))];
      });
      expect(result).toEqual([true, ['X = 1']]);
    });

    test('a consult can be aborted in an endless directive', async ({ page }) => {
      const result = await page.evaluate(async () => {
        const controller = new AbortController();
        const options = { signal: controller.signal, onOutput: () => controller.abort() };
        const error = await thrown(() => prolog.consult('early(1).\n:- write(go), nl, loop.', options));
        return [error.name, await texts(prolog.query('early(X)'))];
      });
      expect(result).toEqual(['AbortError', ['X = 1']]);
    });

    test('stats and check answer while a query runs', async ({ page }) => {
      const { inferences, problems } = await page.evaluate(async () => {
        void prolog.query('loop').next();
        let inferences = 0;
        while (inferences < 1000) ({ inferences } = await prolog.stats());
        return { inferences, problems: await prolog.check('a(.') };
      });
      expect(inferences).toBeGreaterThanOrEqual(1000);
      expect(problems).toMatchObject([{ severity: 'error' }]);
    });

    test('concurrent calls take turns in order', async ({ page }) => {
      const results = await page.evaluate(() =>
        Promise.all([
          texts(prolog.query('colour(X)')),
          prolog.consult('size(big). size(small).'),
          thrown(() => texts(prolog.query('throw(oops)'))).then((error) => error.term),
          texts(prolog.query('size(X)')),
        ]),
      );
      expect(results).toEqual([
        ['X = red', 'X = green'],
        [],
        { type: 'atom', name: 'oops' },
        ['X = big', 'X = small'],
      ]);
    });

    test('aborting a waiting query leaves the running one alone', async ({ page }) => {
      const results = await page.evaluate(async () => {
        const controller = new AbortController();
        const running = prolog.query('colour(X)');
        const firstAnswer = running.next();
        const waiting = thrown(() => texts(prolog.query('assertz(seen(1))', { signal: controller.signal })));
        await firstAnswer;
        controller.abort();
        return [(await waiting).name, await texts(running), await texts(prolog.query('seen(X)'))];
      });
      expect(results).toEqual(['AbortError', ['X = green'], []]);
    });

    test('a slow loop keeps its turn against calls that were already waiting', async ({ page }) => {
      const results = await page.evaluate(async () => {
        const slow = prolog.query('colour(X)');
        const firstAnswer = slow.next();
        const waiting = texts(prolog.query('X = 1'));
        await firstAnswer;
        await sleep(1500);
        return [await texts(slow), await waiting];
      });
      expect(results).toEqual([['X = green'], ['X = 1']]);
    });

    test("a query inside another's loop runs, and the outer one throws instead of hanging", async ({
      page,
    }) => {
      const { inner, error } = await page.evaluate(async () => {
        const inner: string[] = [];
        const error = await thrown(async () => {
          for await (const { text } of prolog.query('colour(X)'))
            inner.push(...(await texts(prolog.query(text))));
        });
        return { inner, error };
      });
      expect(inner).toEqual(['X = red']);
      expect(error.message).toContain('one query at a time');
    });

    test('the last answer frees the engine for the body of its loop', async ({ page }) => {
      const inner = await page.evaluate(async () => {
        const inner = [];
        for await (const { text } of prolog.query('X is 1 + 1')) inner.push(await texts(prolog.query(text)));
        return inner;
      });
      expect(inner).toEqual([['X = 2']]);
    });

    test('an uncaught exception carries its term', async ({ page }) => {
      const error = await page.evaluate(() =>
        thrown(() => texts(prolog.query('colour(_) & (_ is foo + 1)'))),
      );
      expect(error).toMatchObject({ name: 'PrologError', term: { type: 'compound', name: 'error' } });
      expect(error.term).toHaveProperty('args.0.name', 'type_error');
      expect(error.message).toContain('foo');
    });

    test('a syntax error in a query carries its position', async ({ page }) => {
      const error = await page.evaluate(() => thrown(() => texts(prolog.query('colour(X),\n  f(a b)'))));
      expect(error).toMatchObject({ name: 'PrologError', position: { line: 2, column: 7 } });
      expect(error.term).toHaveProperty('args.0.name', 'syntax_error');
    });

    test('halt ends the query and not the engine', async ({ page }) => {
      const results = await page.evaluate(async () => [
        await thrown(() => texts(prolog.query('halt(3)'))),
        await texts(prolog.query('colour(X)')),
      ]);
      expect(results).toMatchObject([{ name: 'HaltError', code: 3 }, ['X = red', 'X = green']]);
    });
  });
}
