import { expect, test, TRAPPING, type Playground } from './playground';

const COLOURS = 'colour(red).\ncolour(green).\ncolour(blue).\n';

test('Next and All ask for answers on demand', async ({ playground }) => {
  await playground.start(COLOURS, 'colour(X), write(X), nl', { mode: 'Run' });
  await playground.until('paused');
  await expect(playground.answers).toHaveText(['X = red']);
  await expect(playground.results).not.toContainText('green');
  await playground.press('Next');
  await expect(playground.answers).toHaveText(['X = red', 'X = green']);
  await playground.press('All');
  await expect(playground.answers).toHaveText(['X = red', 'X = green', 'X = blue']);
  await expect(playground.status).toHaveText('Done: 3 answers');
  await expect(playground.button('Next')).toBeDisabled();
});

test('answers can be shown as a table', async ({ playground }) => {
  await playground.start(COLOURS, "colour(X), Y = 'A = B, c'+[1], Z = X", { mode: 'Run' });
  await playground.until('paused');
  await playground.press('Next', 'Answers as a table');
  const column = async (name: string) => {
    const index = (await playground.results.locator('th').allInnerTexts()).indexOf(name);
    return playground.results.locator(`td:nth-child(${index + 1})`).allInnerTexts();
  };
  await expect(playground.results.getByRole('row')).toHaveCount(3);
  expect(await column('X')).toEqual(['red', 'green']);
  expect(await column('Z')).toEqual(['red', 'green']);
  expect(await column('Y')).toEqual(["'A = B, c'+[1]", "'A = B, c'+[1]"]);
});

test('failure, errors and halt end the query and not the page', async ({ playground }) => {
  await playground.start(COLOURS, 'colour(black)', { mode: 'Run' });
  await expect(playground.results).toHaveText('false.');
  await playground.ask('color(X)');
  await expect(playground.results.locator('.error')).toContainText('color/1');
  await playground.ask('colour(X');
  await expect(playground.results.locator('.error')).toContainText(/syntax/i);
  await playground.ask('write(“pasted”)');
  await expect(playground.results.locator('.error')).toContainText('curly quote');
  await playground.ask('halt(3)');
  await expect(playground.results).toContainText('halted with code 3');
  await playground.ask('?- colour(X).');
  await expect(playground.answers).toHaveText(['X = red']);
});

for (const mode of ['Watch', 'Run'] as const) {
  // Watch shows results only as the picture reaches them.
  const catchUp = (playground: Playground) => playground.press(...(mode === 'Watch' ? ['All'] : []));

  test(`${mode} stays responsive in an endless loop, and Stop keeps the database`, async ({
    playground,
    page,
  }) => {
    await playground.start(
      ':- dynamic kept/1.\nloop :- loop.\n',
      'assertz(kept(yes)), write(begun), nl, loop',
      { mode },
    );
    await catchUp(playground);
    await expect(playground.results).toContainText('begun');
    await playground.press('Help');
    await expect(page.getByRole('dialog')).toContainText('Keyboard');
    await playground.press('Close');
    await playground.until('running');
    await playground.press('Stop');
    await expect(playground.results).toContainText('Stopped.');

    await playground.ask('kept(X)');
    await catchUp(playground);
    await expect(playground.answers).toHaveText(['X = yes']);
    await playground.press('Load afresh, with an empty database');
    await playground.ask('kept(X)');
    await catchUp(playground);
    await expect(playground.results).toHaveText('false.');
  });

  test(`read/1 prompts in ${mode}`, async ({ playground, page }) => {
    await playground.start('', 'write(name), nl, read(X), read(Y)', { mode });
    await expect(page.getByLabel('Input')).toBeFocused();
    await expect(playground.results).toContainText('name');
    await page.keyboard.type('f(ada).\n');
    await playground.press('End of file');
    await catchUp(playground);
    await expect(playground.answers).toHaveText(['X = f(ada),\nY = end_of_file']);
  });
}

test('endless output streams, and only its end is drawn', async ({ playground }) => {
  await playground.start('', 'between(1, inf, N), write(N), nl, fail', { mode: 'Run' });
  await expect(playground.results).toContainText(/\n\d{5}\d*\n/);
  await expect(playground.results).toContainText('Earlier lines are not shown.');
  await playground.press('Stop');
  await playground.until('stopped');
  expect((await playground.results.innerText()).length).toBeLessThan(20_000);
});

test('a very long answer is cut on the screen, and whole in the download', async ({ playground }) => {
  await playground.start('', 'numlist(1, 20000, L)', { mode: 'Run' });
  await expect(playground.answers).toHaveText([
    /^L = \[1, 2, .* … and [\d,]+ more characters in the download$/,
  ]);
  const { bytes } = await playground.download('Download the answers and output');
  expect(String(bytes)).toContain('19999, 20000]');
});

test('changing modes and settings leaves no workers behind', async ({ playground, page }) => {
  await playground.start('loop :- loop.', 'loop & loop', { mode: 'Run', agents: 3 });
  await playground.until('running');
  await playground.press(
    'Watch',
    'Compare',
    'Predict',
    'Run',
    'Run it',
    'Load afresh, with an empty database',
  );
  // The editor's reader stays.
  await expect.poll(() => page.workers().length).toBe(1);
});

test('a directive that loops can be stopped', async ({ playground }) => {
  await playground.start('loop :- loop.\n:- write(loading), nl, loop.\n', 'true', { mode: 'Run' });
  await expect(playground.results).toContainText('loading');
  await playground.press('Stop');
  await playground.until('stopped');
  await playground.write('a(1).');
  await playground.ask('a(X)');
  await expect(playground.answers).toHaveText(['X = 1']);
});

test("each worker's stack is drawn while it runs", async ({ playground, page }) => {
  await playground.start('spin(N) :- spin(N).\n', 'spin(1) & spin(2)', { mode: 'Run' });
  await expect(page.getByRole('group', { name: 'Agent 2' }).locator('.card')).toHaveText(
    /spin\(2\).*running/,
  );
  await expect(page.locator('[data-counter=steals]')).toHaveText('1');
  await expect(page.getByRole('group', { name: 'Agent 2' }).locator('.meters')).toContainText(
    /inferences[1-9]/,
  );
});

test('Run counts memoed answers', async ({ playground, page }) => {
  await playground.start(TRAPPING, 'm(X, Y, Z)', { mode: 'Run', backtracking: 'parback' });
  await playground.press('All');
  await expect(playground.status).toHaveText('Done: 8 answers');
  await expect(page.locator('[data-counter=answers_memoed]')).toHaveText(/^[1-9]/);
});

test('the speedup is the ratio of two measured times', async ({ playground }) => {
  await playground.start('', 'pause(300) & pause(300)', { mode: 'Run' });
  await playground.until('done');
  await playground.press('Measure speedup');
  const panel = playground.region('Speedup');
  await expect(panel).toContainText('× for all answers');
  const [ratio = 0, plain = 0, parallel = 0] =
    (await panel.innerText()).match(/\d+\.\d+/g)?.map(Number) ?? [];
  expect(plain).toBeGreaterThan(590);
  expect(parallel).toBeGreaterThan(290);
  expect(ratio).toBeCloseTo(plain / parallel, 1);
});

test('when a worker dies, the page says so, keeps the program and starts a new engine', async ({
  playground,
  page,
}) => {
  await playground.start(COLOURS, 'colour(X)', { mode: 'Run', agents: 2 });
  await playground.until('paused');
  // The engine, its agents, and the editor's reader, which starts in its own time.
  await expect.poll(() => page.workers().length).toBe(4);
  // An agent's worker never returns to its event loop, so only the others can be made to throw. A reader that dies
  // over a question is replaced at once, so this is repeated.
  const breakWorkers = () => {
    for (const worker of page.workers()) {
      worker
        .evaluate(() => void setTimeout(() => self.dispatchEvent(new MessageEvent('message'))))
        .catch(() => undefined);
    }
    return page.workers().length;
  };
  await expect.poll(breakWorkers).toBe(0);
  await playground.press('Next');
  await expect(playground.results).toContainText(/workers died.*Your program is kept/s);
  await playground.ask('colour(X)');
  await expect(playground.answers).toHaveText(['X = red']);
  await playground.write('broken(a oops).');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('oops');
});

test('past the event limit, recording stops with a note and the query goes on', async ({
  playground,
  page,
}) => {
  test.slow();
  await playground.start(
    'down(0) :- !.\ndown(N) :- M is N - 1, down(M).\n',
    'write(before), down(600000), write(after), X = end',
    {
      agents: 1,
    },
  );
  await playground.press('All');
  await expect(page.locator('.stage .note')).toContainText('limit of 2,000,000 events', { timeout: 120_000 });
  await expect(playground.answers).toHaveText(['X = end'], { timeout: 60_000 });
  await expect(playground.results).toContainText(/^beforeafter1X/);
  await playground.scrubber.fill('1000000');
  await expect(playground.sentence).toContainText(/down\(\d+\)| is /);
  expect(await page.locator('.stage *').count()).toBeLessThan(3000);
});

test('an answer shows its residual goals, as text and in the table', async ({ playground }) => {
  await playground.start(':- use_module(library(clpfd)).', 'X in 1..3, dif(Y, a), Z = 1', { mode: 'Run' });
  await expect(playground.answers).toHaveText([/^Z = 1,\nX in 1\.\.3,\ndif\(Y, ?a\)$/]);
  await playground.press('Answers as a table');
  await expect(playground.results.locator('th')).toHaveText(['#', 'Z', 'provided that']);
  await expect(playground.results.locator('td').last()).toHaveText(/^X in 1\.\.3, dif\(Y, ?a\)$/);
});
