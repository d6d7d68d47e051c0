import { expect, test } from './playground';

test('the program is coloured, and brackets are matched', async ({ playground, page }) => {
  await playground.open();
  await playground.write("% note\nboth(X) :- one(X, 0'%) & two('a & b')");
  await expect(page.locator('.code-comment')).toHaveText(['% note']);
  await expect(page.locator('.code-head')).toHaveText(['both']);
  await expect(page.locator('.code-parallel')).toHaveText(['&']);
  await expect(page.locator('.code-literal')).toHaveText(["0'%", "'a & b'"]);
  await expect(page.locator('.cm-matchingBracket')).toHaveText(['(', ')']);
});

test("the engine's errors and warnings are underlined where they are", async ({ playground, page }) => {
  await playground.open();
  await playground.write("fine('😀', Lonely).\nbroken(a oops).\n");
  await expect(page.locator('.cm-lintRange-warning')).toHaveText('Lonely');
  await expect(page.locator('.cm-lintRange-error')).toHaveText('oops');
  await playground.write('fine(_).\n');
  await expect(page.locator('.cm-lintRange')).toHaveCount(0);
});

test('a clause with an error is reported with its line, and the rest is loaded', async ({
  playground,
  page,
}) => {
  await playground.start('a(1).\na(2 3).\na(4).\n', 'findall(X, a(X), L)', { mode: 'Run' });
  await expect(playground.answers).toHaveText(['L = [1, 4]']);
  await playground.press('Line 2');
  await page.keyboard.type('%');
  await expect(page.locator('.cm-line').nth(1)).toHaveText('%a(2 3).');
});

test('names are completed, and explained on hover', async ({ playground, page }) => {
  await playground.open();
  await playground.write('atomizer(1).\n');
  await page.keyboard.type('p :- atom');
  await expect(page.getByRole('option', { name: /^atomizer/ })).toBeVisible();
  await page.getByRole('option', { name: /^atom_length/ }).click();
  await expect(playground.editor).toContainText('p :- atom_length');

  await playground.write('atom_length');
  await page.locator('.code-head').hover();
  await expect(page.locator('.help dt')).toHaveText('atom_length(+Atom, ?Length)');
});

for (const mode of ['Watch', 'Run'] as const) {
  test(`${mode} marks the & that ran in sequence, with the reason`, async ({ playground, page }) => {
    const program = 'p(X, Y) :- slow(Y) & slow(X) & slow(X).\nslow(1) :- pause(50).\n';
    await playground.start(program, 'p(X, Y)', { mode, agents: 3 });
    await expect(page.locator('.sequenced-reason')).toHaveText(
      /^Ran in sequence: the goals share the variable \w+\.$/,
    );
    const [marked, second] = [page.locator('.sequenced'), page.locator('.code-parallel').nth(1)];
    expect((await marked.boundingBox())?.x).toBe((await second.boundingBox())?.x);
    await playground.editor.press('x');
    await expect(marked).toHaveCount(0);
  });
}

test('a failed condition marks its &', async ({ playground, page }) => {
  await playground.record('p(X) :- ( ground(X) => q(X) & q(X) ).\nq(1).\n', 'p(X)');
  await playground.press('All');
  await expect(page.locator('.sequenced-reason')).toHaveText(
    'Ran in sequence: the condition before => failed.',
  );
});

test('the query line remembers, also after a reload', async ({ playground, page }) => {
  await playground.start('', 'X = 1', { mode: 'Run' });
  await playground.ask('X = 2');
  await page.reload();
  await playground.query.fill('draft');
  for (const [key, query] of [
    ['ArrowUp', 'X = 2'],
    ['ArrowUp', 'X = 1'],
    ['ArrowUp', 'X = 1'],
    ['ArrowDown', 'X = 2'],
    ['ArrowDown', 'draft'],
  ] as const) {
    await playground.query.press(key);
    await expect(playground.query).toHaveValue(query);
  }
});

test('programs, atoms and output are text, never markup', async ({ playground, page }) => {
  const markup = '<img src=x onerror=alert(1)><b>';
  await playground.record(`t('${markup}').\nt(2).\n`, `t(X) & t(Y), write(X), nl`, {
    backtracking: 'parback',
  });
  await page.getByLabel('Name of the program').fill(markup);
  await playground.press('Next answer');
  await expect(playground.sentence).toContainText(markup);
  await expect(playground.results).toContainText(`${markup}\n`);
  for (const view of ['Memoed answers', 'And-or tree', 'Trace', 'Answers as a table', 'Programs']) {
    await playground.press(view);
    await expect(page.locator('img[src=x], b')).toHaveCount(0);
  }
  await expect(page.getByRole('dialog')).toContainText(markup);
});
