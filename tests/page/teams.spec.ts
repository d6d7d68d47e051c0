// Or-parallel teams, and the switches for the optimisations.

import { readFileSync } from 'node:fs';
import { expect, test, type Playground } from './playground';

const CODES = readFileSync(new URL('../../www/examples/teams.pl', import.meta.url), 'utf8');
const IN_ORDER = ['A = 1,\nB = 3', 'A = 2,\nB = 2', 'A = 3,\nB = 1'];
const RECURSION = 'p(0) :- !.\np(N) :- M is N - 1, q & p(M).\nq :- pause(50).\n';

async function flip(playground: Playground, option: string): Promise<void> {
  await playground.page.getByRole('checkbox', { name: option }).last().click();
  await playground.until('done');
}

async function figure(playground: Playground, counter: string): Promise<number> {
  return Number((await playground.counter(counter).innerText()).replaceAll(',', ''));
}

test('teams, copied stacks and public choice points are drawn', async ({ playground, page }) => {
  await playground.record(CODES, 'code(A, B)', { agents: 3, orParallel: true });
  await playground.stepTo(/^Team A makes the choice point of digit\(A\) public/);
  await expect(page.locator('.node.public')).toHaveText(['digit(A)']);
  await expect(page.locator('.public-point')).toHaveText(['digit(A)']);
  await playground.stepTo(/^Agent \d loads the copy/);
  await expect(page.locator('.copied').first()).toHaveText(/\d B from team A/);
  await playground.stepTo(/^Team [BC] takes the next alternative of digit\(A\)/);
  await expect(page.locator('.public-point .team').first()).toHaveText(/[BC]/);
  await playground.press('All');
  await expect(playground.answers).toHaveText(IN_ORDER);
  await expect(page.locator('.node.solution')).toHaveText(['answer 1', 'answer 2', 'answer 3']);
});

test('teams run on real workers, and Run counts their copies', async ({ playground }) => {
  await playground.start(CODES, 'code(A, B)', { mode: 'Run', orParallel: true });
  await playground.press('All');
  await expect(playground.answers).toHaveText(IN_ORDER);
  await expect(playground.counter('or_shares')).toHaveText(/^[1-9]/);
});

test('a switch runs the query again, and its counter shows what it saved', async ({ playground }) => {
  await playground.record(RECURSION, 'p(6)');
  await playground.press('Counters');
  await expect(playground.counter('parcall_frames')).toHaveText('1');
  await flip(playground, 'Last parallel call');
  await expect(playground.counter('parcall_frames')).toHaveText('6');
  await expect(playground.counter('frames_reused')).toHaveText('0');
  const markers = await figure(playground, 'markers');
  for (const option of ['Shallow parallelism', 'Processor determinacy', 'Backtracking families'])
    await flip(playground, option);
  expect(await figure(playground, 'markers')).toBeGreaterThan(markers);
});

test('options are chosen in a dialog, and travel in a link', async ({ playground, page }) => {
  await playground.record(CODES, 'code(A, B)', { agents: 3 });
  await playground.press('Options');
  await flip(playground, 'Or-parallel');
  const incremental = await figure(playground, 'bytes_copied');
  await flip(playground, 'Incremental copying');
  expect(await figure(playground, 'bytes_copied')).toBeGreaterThan(incremental);
  await playground.press('Close');
  const link = await playground.link();
  await page.goto('about:blank');
  await playground.open(link);
  await page.getByRole('button', { name: 'Options 2 changed' }).click();
  await expect(page.getByRole('checkbox', { name: 'Or-parallel' })).toBeChecked();
  await expect(page.getByRole('checkbox', { name: 'Incremental copying' })).not.toBeChecked();
});

test('Predict follows the alternatives of an or-parallel run, beside the real teams', async ({
  playground,
  page,
}) => {
  await playground.start(CODES, 'code(A, B)', {
    mode: 'Predict',
    agents: 3,
    orParallel: true,
    answers: 'all',
  });
  await playground.predicted();
  expect(await playground.reading('andp')).toBeGreaterThan(2.5);
  await expect(page.getByRole('img', { name: /^Real: [23]\d\d ticks on 3 processors/ })).toBeVisible();
  await expect(page.getByRole('alert')).toHaveCount(0);
});
