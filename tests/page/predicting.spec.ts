import type { Page } from '@playwright/test';
import { expect, test } from './playground';

/** 1,000 ticks of work, of which 100 + 600 lie on the critical path. */
const UNEVEN = 'go :- pause(100), short & long.\nshort :- pause(300).\nlong :- pause(600).\n';

const lanes = (page: Page, name: string) => page.getByRole('img', { name: new RegExp(`^${name}:`) });

test('Predict charts the speedups, and lights the critical path in the schedules and the source', async ({
  playground,
  page,
}) => {
  await playground.start(UNEVEN, 'go', { mode: 'Predict' });
  await playground.predicted();
  expect(await playground.reading('linear')).toBe(2);
  for (const series of ['maximum', 'subsets', 'andp', 'seqback', 'parback'])
    expect(await playground.reading(series), series).toBeCloseTo(1000 / 700, 1);
  await expect(page.locator('.critical-goal')).toHaveText(['go', 'long']);
  await expect(playground.region('Critical path').locator('.race').first()).toHaveText(/^long.*8\d%$/);
  await expect(page.getByRole('img', { name: 'Parallelism profile: up to 2 tasks at once' })).toBeVisible();
  for (const name of ['Simulated', 'Real']) {
    await expect(lanes(page, name)).toHaveAccessibleName(/: 7\d\d ticks on 2 processors$/);
    await expect(lanes(page, name).locator('.critical', { hasText: 'long' })).toHaveCount(1);
    await expect(lanes(page, name).locator('.forward', { hasText: 'short' })).toHaveCount(1);
  }

  await playground.press('Measure on this computer');
  await expect(page.locator('.plot .measured path').nth(1)).toBeVisible({ timeout: 40_000 });
  expect(await playground.reading('measured')).toBeGreaterThan(0);

  await playground.set('Delay for each fork', 300);
  await playground.predicted();
  expect(await playground.reading('andp')).toBeCloseTo(1, 1);
});

test('traces and speedups are exported, and a saved trace gives the same figures', async ({
  playground,
  page,
}) => {
  await playground.start(UNEVEN, 'go', { mode: 'Predict' });
  await playground.predicted();
  const [verdict, andp] = [await playground.sentence.innerText(), await playground.reading('andp')];
  await playground.press('Save or open…');
  const csv = String((await playground.download('The speedups as CSV')).bytes);
  const [names = [], , two = []] = csv.split(/\r?\n/).map((line) => line.split(','));
  expect(Number(two[names.indexOf('andp')])).toBeCloseTo(andp, 1);
  const perfetto = await playground.download('The simulated schedule as Perfetto');
  expect(JSON.parse(String(perfetto.bytes))).toMatchObject({
    traceEvents: expect.arrayContaining([
      expect.objectContaining({ ph: 'X', name: expect.stringContaining('long') }),
    ]),
  });
  const { bytes } = await playground.download('The analysed run as Trace');

  await playground.open('./#example=family');
  await playground.press('Predict', 'Open a trace');
  await playground.choose('Open a trace', { 'saved.trace': bytes });
  await expect(playground.sentence).toHaveText(verdict);
  await playground.press('Save or open…');
  await playground.choose('Open a trace', { 'cut.trace': bytes.subarray(0, bytes.length >> 1) });
  await expect(playground.sentence).toHaveText(/^cut\.trace cannot be used: .*line \d+/i);
  await expect(page.locator('.plot')).toHaveCount(0);
});

test('a prediction for a query that never ends can be stopped', async ({ playground }) => {
  await playground.start('loop :- loop.', 'loop', { mode: 'Predict' });
  await playground.until('running');
  await playground.press('Stop');
  await expect(playground.sentence).toHaveText('The prediction was stopped.');
});

test('Parallelise shows a diff with reasons, which can be applied and undone', async ({
  playground,
  page,
}) => {
  const lines = [
    'fib(N, N) :- N < 2, !.',
    'fib(N, F) :-',
    '    A is N - 1, B is N - 2,',
    '    fib(A, FA),   % the larger half',
    '    fib(B, FB),',
    '    F is FA + FB.',
    'twice(N, G) :- fib(N, F), fib(F, G).',
  ];
  await playground.start(lines.join('\n'), 'twice(5, G)', { mode: 'Predict' });
  await expect(playground.sentence).toContainText('more processors cannot help');
  await playground.press('Parallelise');
  await expect(page.locator('.diff .removed .text').first()).toHaveText(lines[3] ?? '');
  await expect(page.locator('.diff .added').first()).toHaveText(/fib\(A, FA\) ?& +% the larger half/);
  await expect(page.locator('.reason').last()).toHaveText(/Left alone.*\bF\b/);
  await playground.press('Apply');
  await playground.query.press('Enter');
  await expect(playground.sentence).toContainText('can be at most');
  await expect(playground.answers).toHaveText(['G = 5']);
  await playground.editor.press('Control+z');
  await expect(page.locator('.cm-line')).toHaveText(lines);
});
