import { DEFAULT_SETTINGS } from '../../www/src/store/settings';
import { expect, linkTo, Playground, test, TRAPPING } from './playground';

test('a program is saved as it is typed', async ({ playground, page }) => {
  await playground.open('./#example=family');
  await playground.write('mine(1).');
  await playground.query.fill('mine(X)');
  await playground.set('Agents', 5);
  await page.reload();
  await expect(playground.editor).toHaveText('mine(1).');
  await expect(playground.query).toHaveValue('mine(X)');
  await expect(page.getByLabel('Agents')).toHaveValue('5');
});

test('programs are opened, downloaded, listed and deleted', async ({ playground, page }) => {
  await playground.open();
  await playground.upload({ 'greek.pl': 'letter(α).\n' });
  await expect(playground.editor).toHaveText('letter(α).');
  const { name, bytes } = await playground.download('Download the program');
  expect([name, String(bytes)]).toEqual(['greek.pl', 'letter(α).\n']);

  await playground.press('Programs', 'New program');
  await playground.write('second.');
  await playground.press('Programs');
  page.once('dialog', (dialog) => void dialog.accept());
  await playground.press('Delete Untitled');
  await expect(page.locator('.saved strong')).toHaveText(['greek']);
  await page.locator('.saved .tile').click();
  await expect(playground.editor).toHaveText('letter(α).');
});

test('a link brings back the program, the settings and the very picture', async ({ playground, browser }) => {
  await playground.record(TRAPPING, 'm(X, Y, Z)', { agents: 3, backtracking: 'parback' });
  await playground.set('Seed', 77);
  await playground.until('done');
  await playground.press('Next answer', 'Next answer', 'Step forward');
  const picture = await playground.picture();

  const other = new Playground(await browser.newPage());
  await other.open(await playground.link());
  await expect(other.page.getByLabel('Seed', { exact: true })).toHaveValue('77');
  await other.press('Show the shared moment');
  await expect.poll(() => other.picture()).toBe(picture);
  await other.page.close();
});

test('a link reaches a moment beyond the answers that are recorded ahead', async ({ playground }) => {
  await playground.open(`./${linkTo({ query: 'between(1, inf, N)', moment: 900 })}`);
  await expect(playground.region('Start')).toBeVisible();
  await playground.press('Show the shared moment');
  await expect(playground.scrubber).toHaveValue('900');
});

test("opening a link leaves the user's work alone, even once it is edited", async ({ playground, page }) => {
  await playground.open();
  await playground.write('mine.');
  await playground.open(`./${linkTo({ name: 'dinner', text: 'theirs.' })}`);
  await expect(playground.editor).toHaveText('theirs.');
  await playground.write('theirs, edited.');
  await playground.press('Programs');
  await expect(page.locator('.saved li')).toHaveCount(2);
  await page.locator('.saved .tile').last().click();
  await expect(playground.editor).toHaveText('mine.');
});

test('two tabs on one program keep both versions', async ({ playground, context, page }) => {
  await playground.open();
  await playground.write('common.');
  const other = new Playground(await context.newPage());
  await other.open();
  await other.write('second_tab.');
  await expect.poll(() => page.evaluate(() => JSON.stringify(localStorage))).toContain('second_tab');
  await playground.write('first_tab.');
  await expect
    .poll(() => page.evaluate(() => JSON.stringify(localStorage)))
    .toMatch(/^(?=.*first_tab)(?=.*second_tab)/);
});

test('what version 1 wrote is still read', async ({ playground, page }) => {
  await playground.open(
    './#v1=HctBCsIwEEDRu_yVhUEouJqTuI3JEEtNQpsRldK7S7v8H95GDcVQ2ishuH0dJVzG4YqwvG39nX0fELq5TzV3dKO0dLBP8PhECNmqd3QUHiHOvoY4TzWjdFuOc3JL6LgLpRWrjt72Pw.zjw9pw',
  );
  await expect(playground.editor).toHaveText('a(1).');
  await expect(playground.query).toHaveValue('a(X)');
  await playground.press('Show the shared moment');
  await expect(playground.scrubber).toHaveValue('4');

  await page.evaluate(() => {
    const settings = '{"mode":"run","agents":3,"backtracking":"parback","seed":4}';
    const program = `"name":"old","text":"b(2).","query":"b(X)","settings":${settings}`;
    localStorage.setItem('tandem.program.1', `{"version":1,${program},"savedAt":1}`);
    localStorage.setItem('tandem.program.2', '{"version":2,"savedAt":2}');
    localStorage.setItem('tandem.program.3', 'damaged');
  });
  await playground.open();
  await expect(playground.editor).toHaveText('b(2).');
  expect(await page.evaluate(() => localStorage.getItem('tandem.program.2'))).toBe(
    '{"version":2,"savedAt":2}',
  );
});

test('a bad link is explained, and the page opens as usual', async ({ playground, page }) => {
  const valid = linkTo({ text: 'a.', query: 'a' });
  for (const [fragment, reason] of [
    [valid.slice(0, -20), 'it is damaged or was cut short'],
    [valid.replace('v1', 'v2'), 'it has format version 2, and this page reads version 1'],
    [linkTo({ settings: { ...DEFAULT_SETTINGS, agents: 99 } }), 'agents must be a whole number from 1 to 16'],
    [linkTo({ text: ' '.repeat(9 << 20) }), 'it holds more than 8 MB'],
    ['#lesson=unknown', 'there is no lesson named unknown'],
    [linkTo({ lesson: 'Hello' }), 'a lesson starts with its settings between two lines of ---'],
  ] as const) {
    await playground.open(`./${fragment}`);
    await expect(page.getByRole('alert')).toHaveText(`This link could not be opened: ${reason}.`);
    await expect(playground.editor).toContainText('dinner(');
  }
});

test('full storage is reported, and the program stays on the screen', async ({ playground, page }) => {
  await playground.open();
  await page.evaluate(() => {
    for (let size = 1 << 22, key = 0; size >= 1; key++) {
      try {
        localStorage.setItem(String(key), 'x'.repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await playground.write('precious.');
  await expect(page.getByRole('alert')).toContainText('Download it to keep it.');
  await playground.press('Programs', 'New program', 'Programs');
  await page.getByRole('button', { name: /Not saved/ }).click();
  await expect(playground.editor).toHaveText('precious.');
});

test('with storage blocked, the page runs and says that it cannot save', async ({ playground, page }) => {
  await page.addInitScript(() => {
    Object.defineProperty(window, 'localStorage', {
      get() {
        throw new DOMException('Access is denied.', 'SecurityError');
      },
    });
  });
  await playground.start('a(1).', 'a(X)', { mode: 'Run' });
  await expect(playground.answers).toHaveText(['X = 1']);
  await playground.write('precious.');
  await expect(page.getByRole('alert')).toContainText('its storage is full or turned off');
});
