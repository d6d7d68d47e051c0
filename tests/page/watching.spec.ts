import type { Page } from '@playwright/test';
import { expect, test, TRAPPING } from './playground';

const PAIRS =
  'p(X, Y) :- a(X) & b(Y).\na(1) :- pause(30).\na(2) :- pause(30).\nb(x) :- pause(50).\nb(y) :- pause(20).\n';

const stack = (page: Page, agent: number) => page.getByRole('group', { name: `Agent ${agent}`, exact: true });

test('the first visit shows the idea with one click', async ({ playground, page }) => {
  await playground.open();
  await playground.press('Watch it run');
  await page.getByLabel('Speed').selectOption('4');
  await expect(stack(page, 2).locator('.card')).toContainText('bake(Sweet)');
  await page.getByLabel('Speed').selectOption('64');
  await expect(playground.answers).toHaveCount(6);
  await expect(playground.button('Play')).toBeVisible();
});

test("a goal goes from its owner's queue to its thief's stack", async ({ playground, page }) => {
  await playground.record(PAIRS, 'p(X, Y)');
  await playground.stepTo(/Agent 1 puts b\(Y\) in its goal queue/);
  await expect(stack(page, 1).locator('.queue .chip')).toHaveText(['b(Y)']);
  await playground.stepTo(/Agent 2 steals b\(Y\) from agent 1/);
  await expect(page.locator('.queue .chip')).toHaveCount(0);
  await expect(stack(page, 2).locator('.marker')).toHaveText(['b(Y)running']);
  await playground.stepTo(/Agent 2 finds b\(x\)/);
  await expect(stack(page, 2).locator('.marker')).toContainText('Y = x');
  await expect(stack(page, 2).locator('.choice-point')).toHaveCount(1);
  await expect(stack(page, 1).locator('.frame .chip')).toHaveText(['a(1)', 'b(x)2']);
});

for (const reducedMotion of ['no-preference', 'reduce'] as const) {
  test(`a steal with the motion preference ${reducedMotion}`, async ({ playground, page }) => {
    await page.emulateMedia({ reducedMotion });
    await playground.record(PAIRS, 'p(X, Y)');
    await playground.stepTo(/Agent 2 steals/);
    await playground.press('Step back');
    const travelled = await playground.button('Step forward').evaluate(async (button: HTMLElement) => {
      await new Promise((resolve) => setTimeout(resolve, 700));
      button.click();
      // The first frame of the new picture.
      await Promise.resolve();
      await new Promise(requestAnimationFrame);
      const card = document.querySelector('[aria-label="Agent 2"] .card');
      return card
        ?.getAnimations()
        .map(({ effect }) => (effect as KeyframeEffect).getKeyframes()[0]?.translate);
    });
    expect(travelled).toEqual(reducedMotion === 'reduce' ? [] : [expect.stringMatching(/^-\d+px -\d+px$/)]);
  });
}

for (const backtracking of ['seqback', 'parback'] as const) {
  test(`stepping back shows the same pictures as stepping forward, under ${backtracking}`, async ({
    playground,
    page,
  }) => {
    test.slow();
    await page.setViewportSize({ width: 1920, height: 1080 });
    await playground.record(TRAPPING, 'm(X, Y, Z), Z > 1, !', { backtracking });
    const last = await playground.scrubber.getAttribute('max');
    const pictures = [];
    while ((await playground.scrubber.inputValue()) !== last) {
      pictures.push(await playground.picture());
      await playground.scrubber.press('ArrowRight');
    }
    expect(new Set(pictures).size).toBeGreaterThan(15);
    for (const picture of pictures.reverse()) {
      await playground.scrubber.press('ArrowLeft');
      expect(await playground.picture()).toBe(picture);
    }
  });
}

test('seqback fills the grid row by row, and marks what it recomputed', async ({ playground, page }) => {
  await playground.record(PAIRS, 'p(X, Y)');
  await playground.press('All');
  await expect(page.locator('.grid .cell')).toHaveText(['1', '2', '3', '4']);
  await expect(page.locator('.grid .cell.again')).toHaveText(['3', '4']);
  await expect(page.locator('.grid .chip:has([aria-label="recomputed 1 time"]) .code')).toHaveText([
    'b(x)',
    'b(y)',
  ]);
  await page.locator('.grid .cell').nth(1).click();
  await expect(playground.answers).toHaveCount(1);
});

test("parback's grid numbers the combinations in the order of the answers", async ({ playground, page }) => {
  await playground.record(PAIRS, 'p(X, Y)', { backtracking: 'parback' });
  await playground.press('All');
  await expect(playground.answers).toHaveCount(4);
  const answers = await playground.answers.allInnerTexts();
  const places = ['1,\nY = x', '1,\nY = y', '2,\nY = x', '2,\nY = y'].map(
    (text) => answers.indexOf(`X = ${text}`) + 1,
  );
  await expect(page.locator('.grid .cell')).toHaveText(places.map(String));
  await expect(page.locator('.grid').getByRole('img', { name: 'memoed' })).toHaveCount(4);
  await expect(page.locator('.grid .again, .grid .recomputed')).toHaveCount(0);
  await expect(page.locator('.lane .bar.speculative').first()).toBeVisible();
});

test('picking a goal lights it in every view and in the source', async ({ playground, page }) => {
  await page.setViewportSize({ width: 1920, height: 1080 });
  await playground.record(PAIRS, 'p(X, Y)');
  await playground.press('Next answer');
  await stack(page, 2).locator('.marker').click();
  const lit = '[data-pick][aria-pressed=true]';
  await expect(playground.region('And-or tree').locator(lit)).toContainText('b(Y)');
  await expect(playground.region('Memoed answers').locator(lit)).toHaveText('b(Y)');
  await expect(page.locator('.bar.picked').first()).toHaveText('b(Y)');
  await expect(page.locator('.picked-goal')).toHaveText('b(Y)');

  await playground.region('And-or tree').locator('[data-pick="a(X)"]').click();
  await expect(page.locator('.picked-goal')).toHaveText('a(X)');
  await expect(stack(page, 1).locator('.frame').locator(lit)).toHaveText('a(1)');
  await expect(stack(page, 2).locator(lit)).toHaveCount(0);
});

test('the tree hides library internals and keeps the goals under findall/3', async ({ playground }) => {
  await playground.record('all(L) :- findall(X, one(X), M), reverse(M, L).\none(1).\none(2).\n', 'all(L)');
  await playground.press('And-or tree', 'All');
  await expect(playground.region('And-or tree').locator('.node')).toHaveText([
    'all(L)',
    /^findall\(/,
    'one(X)',
    'X = 1',
    'X = 2',
    'reverse([1,2],[2,1])',
  ]);
});

test('a plain program gets a search tree and a trace', async ({ playground }) => {
  await playground.record('n(1).\nn(2).\nbig(X) :- n(X), X > 1.\n', 'big(X)');
  await playground.press('Next answer');
  await expect(playground.region('Trace').locator('.row')).toHaveText([
    'Callbig(X)',
    'Calln(X)',
    'Exitn(1)',
    'Call1>1',
    'Fail1>1',
    'Redon(X)',
    'Exitn(2)',
    'Call2>1',
    'Exit2>1',
    'Exitbig(2)',
  ]);
  const tree = playground.region('Search tree');
  await expect(tree.locator('.node.failed')).toHaveText(['1>1']);
  await expect(tree.locator('.node:not(.undone)').last()).toHaveText('answer 1');
});

test('the arms of a disjunction are siblings in the search tree', async ({ playground }) => {
  await playground.record('', '( X = 1 ; X = 2 ), X > 1');
  await playground.press('Next answer');
  const arm = (text: string) => playground.region('Search tree').locator(`[data-pick="${text}"]`);
  await expect(arm('X=1')).toHaveClass(/undone/);
  await expect(arm('X=2')).not.toHaveClass(/undone/);
  expect((await arm('X=2').boundingBox())?.y).toBe((await arm('X=1').boundingBox())?.y);
});

test('a cut takes choice points off the stack', async ({ playground, page }) => {
  await playground.record('n(1).\nn(2).\nfirst(X) :- n(X), !, X > 0.\n', 'first(X)');
  await playground.press('Agent stacks');
  await playground.stepTo(/^n\(1\) succeeds/);
  await expect(page.locator('.choice-point')).toHaveText(['n(X)']);
  await playground.stepTo(/^A cut removes the choice points made since first\(X\)/);
  await expect(page.locator('.choice-point')).toHaveCount(0);
});

test('a call that merely recurs in a loop is not marked as recomputed', async ({ playground, page }) => {
  await playground.record('d.\n', 'member(X, [1, 2]), pause(9), d, fail');
  await playground.press('All');
  await expect(playground.region('Search tree').locator('.node:has(.recomputed)')).toHaveText(['d']);
  await expect(page.locator('.node', { hasText: 'pause(9)' })).toHaveCount(2);
});

test('a large tree is folded, and unfolds on request', async ({ playground }) => {
  await playground.record('', 'between(1, 30, X), X > 29');
  await playground.press('Next answer');
  const tree = playground.region('Search tree');
  await expect(tree.locator('.node.failed')).toHaveCount(7);
  await tree.getByRole('button', { name: '+22' }).click();
  await expect(tree.locator('.node.branch', { hasText: 'X = ' })).toHaveCount(30);
});

test('the trace of a deep recursion keeps its indentation in sight', async ({ playground }) => {
  await playground.record('down(0) :- write(bottom).\ndown(N) :- M is N - 1, down(M).\n', 'once(down(25))');
  await playground.stepTo(/writes bottom/);
  const lefts = await playground
    .region('Trace')
    .locator('.row .code', { hasText: /^down\([0-4]\)$/ })
    .evaluateAll((rows) => rows.map((row) => parseFloat(getComputedStyle(row).paddingLeft)));
  expect(new Set(lefts).size).toBe(5);
});

test('a tall tree has elements for all that is in sight, and for the rest once the user goes there', async ({
  playground,
}) => {
  const program = 'f(0) :- !.\nf(N) :- A is N - 1, A >= 0, A < N, f(A) & f(A).\n';
  await playground.record(program, 'f(8)');
  const tree = playground.region('And-or tree').getByRole('group');
  const nodes = () =>
    tree.evaluate(async (scroller) => {
      await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
      const { top, bottom } = scroller.getBoundingClientRect();
      const all = [...scroller.querySelectorAll('.node')].map((node) => node.getBoundingClientRect());
      return { drawn: all.length, seen: all.filter((box) => box.bottom > top && box.top < bottom).length };
    });
  const last = Number(await playground.scrubber.getAttribute('max'));
  for (const [index, share] of [0.2, 0.45, 0.7, 0.9].entries()) {
    await playground.scrubber.fill(String(Math.floor(share * last)));
    const near = await nodes();
    await tree.focus();
    const whole = await nodes();
    expect(near.seen, `jump ${index}`).toBe(whole.seen);
    expect(near.drawn, `jump ${index}`).toBeLessThan(whole.drawn);
  }
  await playground.scrubber.fill(String(Math.floor(0.8 * last)));
  const near = await nodes();
  await tree.evaluate((scroller) => scroller.scrollTo(0, 0));
  const above = await nodes();
  expect(above.drawn).toBeGreaterThan(near.drawn);
  expect(above.seen).toBeGreaterThan(10);
});

test('in a long recording, every pane comes to the same moment', async ({ playground }) => {
  await playground.start('down(0) :- !.\ndown(N) :- M is N - 1, down(M).\n', 'down(45000)');
  await expect(playground.status).toHaveText('Recorded', { timeout: 60_000 });
  for (const position of [100_000, 30_000]) {
    await playground.scrubber.fill(String(position));
    const [number] = /\d{4,}/.exec(await playground.sentence.innerText()) ?? [];
    expect(Number(number)).toBeCloseTo(45_000 - position / 4, -1);
    for (const view of ['Search tree', 'Trace'])
      await expect(playground.region(view).locator('[data-focus]')).toContainText(String(number));
  }
});

test('sixteen agents each get a column and a lane, and the seed changes the run', async ({
  playground,
  page,
}) => {
  await playground.open('./#example=fibonacci');
  await playground.set('Agents', 16);
  await playground.press('Watch it run');
  const lanes = async () => {
    await playground.until('done');
    await playground.press('All');
    await expect(playground.answers).toHaveText(['F = 8']);
    return page.locator('.lanes').innerHTML();
  };
  const first = await lanes();
  await expect(page.locator('.column')).toHaveCount(16);
  await expect(page.locator('.lane')).toHaveCount(16);
  await playground.press('Another seed');
  expect(await lanes()).not.toBe(first);
  await playground.set('Seed', 1);
  expect(await lanes()).toBe(first);
});

for (const backtracking of ['seqback', 'parback'] as const) {
  test(`failure, cuts and exceptions leave nothing on the stacks, under ${backtracking}`, async ({
    playground,
    page,
  }) => {
    const program = `${PAIRS}long :- pause(900).\nnone :- pause(40), fail.\nbad :- pause(40), _ is foo + 1.\nrisky :- a(_) & bad & long.\n`;
    await playground.record(program, 'true', { agents: 3, backtracking });
    for (const [query, sentence] of [
      ['none & long & a(_)', /^long is no longer needed, and is killed/],
      ['long & none', /^none has no answer at all/],
      ['catch(risky, _, true)', /^bad raises an exception/],
      ['once(p(X, Y) & p(Z, T)), write(done)', /^The program writes done/],
    ] as const) {
      await playground.ask(query);
      await playground.until('done');
      await page.getByLabel('Every call').setChecked(query.includes('write'));
      await playground.press('Back to the start');
      await playground.stepTo(sentence);
      await playground.press('All');
      // After a last answer the engine is not asked again, so the query's own section may remain, on garbage.
      const left = page.locator('.card:not(.garbage) .marker, .contents [data-pick], .queue .chip');
      await expect(left.and(page.locator(`:not([data-pick="${query}"])`))).toHaveCount(0);
    }
  });
}

test('output appears at the step that writes it', async ({ playground }) => {
  await playground.record('', 'write(one), write(two)');
  await playground.stepTo(/writes one/);
  await expect(playground.results).toHaveText('one');
  await playground.stepTo(/writes two/);
  await expect(playground.results).toHaveText('onetwo');
  await playground.press('Step back');
  await expect(playground.results).toHaveText('one');
});

test('the timeline scrubs and zooms', async ({ playground, page }) => {
  await playground.record('', 'pause(400), X = 1, pause(400)');
  await page.locator('.lanes').click({ position: { x: 600, y: 5 } });
  await expect(playground.scrubber).toHaveAttribute('aria-valuetext', /^tick 4\d\d$/);
  await playground.press('Zoom in');
  await expect(playground.region('Timeline')).toContainText(/ticks [24]\d\d to [46]\d\d/);
});

test('Compare shows three runs on one clock, with their orders and repeated work', async ({ playground }) => {
  await playground.record(PAIRS, 'p(X, Y)', { mode: 'Compare' });
  const figure = async (name: string, counter: string) =>
    Number(await playground.region(name).locator(`[data-counter=${counter}]`).innerText());
  const order = (name: string) => playground.region(name).locator('li .code');

  await playground.scrubber.fill('70');
  await expect(order('Prolog')).toHaveCount(0);
  await expect(order('seqback')).toHaveCount(1);

  await playground.press('All');
  const inOrder = ['X = 1, Y = x', 'X = 1, Y = y', 'X = 2, Y = x', 'X = 2, Y = y'];
  await expect(order('Prolog')).toHaveText(inOrder);
  await expect(order('seqback')).toHaveText(inOrder);
  expect((await order('parback').allInnerTexts()).sort()).toEqual(inOrder);
  // b/1 pauses for 70 ticks, and runs twice.
  for (const name of ['Prolog', 'seqback']) {
    expect(await figure(name, 'repeated')).toBeGreaterThanOrEqual(70);
    expect(await figure(name, 'repeated')).toBeLessThan(100);
  }
  expect(await figure('parback', 'repeated')).toBe(0);
  expect(await figure('parback', 'ticks')).toBeLessThan(await figure('seqback', 'ticks'));
  expect(await figure('seqback', 'ticks')).toBeLessThan(await figure('Prolog', 'ticks'));
});

test('the picture is saved as SVG and as PNG', async ({ playground, page }) => {
  await playground.open('./#lesson=trapped-goals');
  await playground.until('done');
  await playground.press('Next trapped goal');
  const size = await playground.region('Agent stacks').boundingBox();
  await playground.press('Save the picture');
  const { bytes } = await playground.download('Agent stacks as PNG');
  expect(bytes.readUInt32BE(16) / (size?.width ?? 0)).toBeCloseTo(3, 1);

  const svg = await playground.download('Everything as SVG');
  const drawn = await page.evaluate((source) => {
    const picture = new DOMParser().parseFromString(source, 'image/svg+xml');
    const texts = [...picture.querySelectorAll('text')].map(({ textContent }) => textContent);
    return { texts, html: picture.querySelectorAll('parsererror, foreignObject').length };
  }, String(svg.bytes));
  expect(drawn.html).toBe(0);
  expect(drawn.texts).toEqual(expect.arrayContaining(['trapped', 'a(Z)', 'lies on top of it.']));
  expect(drawn.texts.join()).not.toContain('Next answer');
});
