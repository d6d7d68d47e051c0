import { readdirSync, readFileSync } from 'node:fs';
import type { Page } from '@playwright/test';
import { expect, test, type Playground } from './playground';

/** What the lesson's text says of a stop: the sentence shown, and any more that must be in the picture. */
type Claim = RegExp | [RegExp | 'compare', (playground: Playground, page: Page) => Promise<void>];

const labels = (page: Page, agent: number) =>
  page.getByRole('group', { name: `Agent ${agent}`, exact: true }).locator('.label');

async function figure(playground: Playground, name: string, counter: string): Promise<number> {
  const text = await playground.region(name).locator(`[data-counter=${counter}]`).innerText();
  return Number(text.replaceAll(',', ''));
}

async function expectTicks(playground: Playground, name: string, least: number, most: number): Promise<void> {
  expect(await figure(playground, name, 'ticks')).toBeGreaterThanOrEqual(least);
  expect(await figure(playground, name, 'ticks')).toBeLessThan(most);
}

/** The speedup that Predict shows for a series lies between these two. */
const speedup = (series: string, least: number, most: number): Claim => [
  /can be at most/,
  async (playground) => {
    await playground.predicted();
    expect(await playground.reading(series)).toBeGreaterThan(least);
    expect(await playground.reading(series)).toBeLessThan(most);
  },
];

const CLAIMS: Record<string, Claim[]> = {
  'prolog-order': [
    /^shirt\(red\) succeeds, and leaves a choice point/,
    /^Answer 1 .* Shirt = red, Hat = cap/,
    /^Answer 2 .* Shirt = red, Hat = beret/,
    [/^hat\(H\) is called again/, (_, page) => expect(page.locator('.node .recomputed')).toHaveCount(1)],
    [/no more answers/, (_, page) => expect(page.locator('.node.solution')).toHaveCount(4)],
  ],
  'fork-and-join': [
    /^Agent 1 puts toast\(F\) in its goal queue/,
    /^Agent 2 steals toast\(F\)/,
    /waits .* leaves agent 1 free/,
    [
      /^Every goal of brew\(D\) & toast\(F\) has an answer/,
      (_, page) => expect(labels(page, 2)).toHaveCount(0),
    ],
    [
      'compare',
      async (playground) => {
        await expectTicks(playground, 'Prolog', 180, 200);
        await expectTicks(playground, 'seqback', 120, 140);
      },
    ],
  ],
  independence: [
    [/^Agent 2 steals even\(Y\)/, (_, page) => expect(page.locator('.sequenced')).toHaveCount(0)],
    [/^even\(Y\) shares Y/, (_, page) => expect(page.locator('.sequenced')).toHaveText('&')],
    /^even\(1\) fails/,
    /^Answer 1 .* C = 2/,
  ],
  recomputation: [
    /^Answer 1 .* City = oslo, Hotel = inn/,
    /^Answer 2 .* City = oslo, Hotel = ritz/,
    /finds hotel\(inn\) again/,
    [/no more answers/, (_, page) => expect(page.locator('.cell.again')).toHaveText(['3', '4', '5', '6'])],
  ],
  'garbage-slots': [
    [/^Agent 2 steals lamp\(C\)/, (_, page) => expect(labels(page, 2)).toHaveText(['lamp(C)', 'food'])],
    /^Agent 3 finds roast/,
    [
      /^The section of food is dead/,
      (_, page) => expect(page.locator('.card.garbage .label')).toHaveText('food'),
    ],
    [
      /^Agent 2 finds lamp\(blue\)/,
      async (playground, page) => {
        await expect(labels(page, 2)).toHaveText(['food']);
        await playground.press('Step forward');
        await expect(playground.sentence).toHaveText('The garbage slot that food left is reclaimed.');
        await expect(labels(page, 2)).toHaveCount(0);
      },
    ],
  ],
  'trapped-goals': [
    /^Agent 2 finds a\(1\), and leaves a choice point/,
    [/^Answer 1/, (_, page) => expect(labels(page, 2)).toHaveText(['a(Y)', 'a(Z)'])],
    [
      /^Agent 2 must backtrack into a\(Z\), but a\(Y\) lies on top of it/,
      (_, page) => expect(page.locator('.card.trapped .label')).toHaveText('a(Z)'),
    ],
    [/^Agent 2 reorders its stack/, (_, page) => expect(labels(page, 2)).toHaveText(['a(Z)', 'a(Y)'])],
    /^Answer 2 .* X = 1, Y = 1, Z = 2/,
  ],
  'out-of-order': [
    [/^Agent 2 finds a\(1\)/, (_, page) => expect(labels(page, 2)).toHaveText(['a(Y)', 'a(Z)'])],
    [
      /^Agent 1 finds a\(2\), the last answer of a\(X\)/,
      (_, page) => expect(page.locator('.card.backward .label')).toHaveText('a(Y)'),
    ],
    /^Answer 2 .* X = 2, Y = 1, Z = 1/,
    [
      /^Agent 2 finds a\(2\), the last answer of a\(Z\)/,
      (_, page) => expect(labels(page, 2)).toHaveText(['a(Z)']),
    ],
    [
      'compare',
      async (playground) => {
        expect(await figure(playground, 'seqback', 'trapped')).toBeGreaterThan(0);
        expect(await figure(playground, 'parback', 'trapped')).toBe(0);
        expect(await figure(playground, 'parback', 'repeated')).toBe(0);
      },
    ],
  ],
  memoing: [
    /^city\(oslo\) is memoed/,
    /^Answer 2 .* City = oslo, Hotel = ritz/,
    [
      /^Combination 3 .* city\(rome\) & hotel\(inn\)/,
      (_, page) => expect(page.locator('.ghost')).toBeVisible(),
    ],
    /^Combination 4 .* city\(rome\) & hotel\(ritz\)/,
    [
      'compare',
      async (playground) => {
        expect(await figure(playground, 'seqback', 'repeated')).toBeGreaterThanOrEqual(2 * 80);
        expect(await figure(playground, 'parback', 'repeated')).toBe(0);
      },
    ],
  ],
  speculation: [
    [
      /^Agent 2 has nothing better to do/,
      (_, page) => expect(page.locator('.card.speculative .label')).toHaveText('quick(Y)'),
    ],
    [/^quick\(2\) is memoed/, (playground) => expect(playground.answers).toHaveCount(0)],
    [
      /^quick\(Y\) is suspended/,
      (_, page) => expect(page.locator('.card.suspended')).toContainText('pause(90)'),
    ],
    [/^Agent 2 resumes quick\(Y\)/, (playground) => expect(playground.answers).toHaveCount(2)],
    [
      /^Answer 3 .* Y = 3/,
      (playground) => expect(playground.scrubber).toHaveAttribute('aria-valuetext', /^tick 1[56]\d$/),
    ],
  ],
  nested: [
    /^Agent 1 starts a2\(Y\)/,
    /^a\(1,1\) is memoed as answer 1 of a\(X,Y\)/,
    [
      /^Answer 1/,
      (_, page) => expect(page.locator('.card.suspended .label')).toHaveText(['a2(Y)', 'a(X,Y)']),
    ],
    [
      /^b\(1,2\) is memoed/,
      (_, page) => expect(page.locator('.board').first().locator('.pending')).toHaveCount(4),
    ],
    [
      'compare',
      async (playground) => {
        await expect(playground.region('parback').getByRole('listitem')).toHaveCount(16);
        expect(await figure(playground, 'parback', 'repeated')).toBe(0);
        expect(await figure(playground, 'Prolog', 'repeated')).toBeGreaterThan(7 * 2500);
      },
    ],
  ],
  reordering: [
    [/^Agent 1 finds a\(1\)/, (_, page) => expect(labels(page, 1)).toHaveText(['a(X)', 'c(Y)', 'm(X, Y)'])],
    /^e\(1\) fails/,
    /^Agent 1 must backtrack into c\(Y\), but a\(X\) lies on top of it/,
    [/^Agent 1 reorders/, (_, page) => expect(labels(page, 1)).toHaveText(['c(Y)', 'a(X)', 'm(X, Y)'])],
    /^Answer 1 .* X = 1, Y = 2/,
  ],
  'last-parallel-call': [
    [/forks scrub\(pan\) & wash\(\[pot,jug\]\)/, (_, page) => expect(page.locator('.frame')).toHaveCount(2)],
    [/forks scrub\(jug\) & wash\(\[\]\)/, (_, page) => expect(page.locator('.frame')).toHaveCount(4)],
    [
      /^scrub\(jug\) & wash\(\[\]\) is a last parallel call/,
      (_, page) => expect(page.locator('.frame')).toHaveCount(1),
    ],
    [
      /no more answers/,
      async (playground) => {
        await expect(playground.counter('parcall_frames')).toHaveText('1');
        await expect(playground.counter('frames_reused')).toHaveText('3');
      },
    ],
  ],
  killing: [
    /^visa has no answer at all/,
    [
      /^hotels is no longer needed, and is killed by a message/,
      (_, page) => expect(page.locator('[data-phase=killed] .label')).toHaveText('hotels'),
    ],
    /^Agent \d notices that \w+ has been killed/,
    [
      'compare',
      async (playground) => {
        await expectTicks(playground, 'Prolog', 1200, 1400);
        await expectTicks(playground, 'seqback', 60, 200);
      },
    ],
  ],
  'or-parallelism': [
    [
      /^Team A makes the choice point of key\(Key\) public/,
      (_, page) => expect(page.locator('.node.public')).toHaveText('key(Key)'),
    ],
    [
      /^Team B takes the next alternative of key\(Key\)/,
      (_, page) => expect(page.locator('.copied')).toContainText('from team A'),
    ],
    [
      /^Team B finds Key = iron/,
      async (playground, page) => {
        await expect(playground.answers).toHaveCount(0);
        await expect(page.locator('.card .state')).toHaveText(['running', 'answered']);
      },
    ],
    [
      /no more answers/,
      async (playground) => {
        await expect(playground.answers).toHaveText(['Key = brass', 'Key = iron', 'Key = steel']);
        await expect(playground.scrubber).toHaveAttribute('aria-valuetext', /^tick 3[0-4]\d$/);
      },
    ],
  ],
  effects: [
    [/^Team B has come to an effect/, (playground) => expect(playground.results).toBeEmpty()],
    [
      /^The waiting branch is suspended/,
      (_, page) => expect(page.locator('.node.suspended')).toHaveText(['write(quick)', 'suspended']),
    ],
    [/^The program writes quick/, (playground) => expect(playground.results).toHaveText(/^slow\nquick$/)],
    [/^Answer 1 .* X = slow/, (_, page) => expect(page.locator('.node.failed')).toHaveText('pruned')],
  ],
  tabling: [
    [/no more answers/, (playground) => expect(playground.answers).toHaveCount(4)],
    [
      /^town\(oslo\) succeeds\./,
      (playground) => expect(playground.region('Trace').getByText('pause(70)')).toHaveCount(2),
    ],
    [
      /^Answer 1 .* X = oslo, Y = oslo/,
      (playground) => expect(playground.region('Trace').getByText('pause(70)')).toHaveCount(2),
    ],
    [/no more answers/, (playground) => expect(playground.answers).toHaveText(['Y = home', 'Y = oslo'])],
  ],
  amdahl: [
    speedup('maximum', 3.1, 3.4),
    speedup('andp', 3.1, 3.4),
    /on 8 processors that are busy 4\d%/,
    speedup('andp', 6.2, 6.9),
  ],
  granularity: [
    speedup('andp', 3.5, 4),
    speedup('andp', 0.3, 1),
    speedup('andp', 2, 3),
    speedup('maximum', 1.5, 2),
  ],
};

async function takeLesson(playground: Playground, name: string): Promise<void> {
  const { page } = playground;
  await expect(page).toHaveURL(new RegExp(`#lesson=${name}$`));
  await expect(playground.button('Back')).toBeDisabled();
  await playground.until('done');
  await expect(playground.sentence).toHaveText(/is about to start|can be at most/);
  let questions = 0;
  for (const claim of CLAIMS[name] ?? []) {
    await playground.press('Continue');
    const [sentence, check] = Array.isArray(claim) ? claim : [claim];
    if (sentence === 'compare') await expect(page.getByText('ticks to finish')).toHaveCount(3);
    else await expect(playground.sentence).toHaveText(sentence);
    await check?.(playground, page);
    if (!(await page.locator('.choices').isVisible())) continue;
    questions++;
    await expect(page.locator('.verdict')).toHaveCount(0);
    await page.locator('.choices button').first().click();
    await expect(page.locator('.verdict')).toHaveText(/^(Right|Not quite)\. \S/);
    await expect(page.locator('.choices .answered')).toHaveCount(1);
  }
  await expect(playground.button('Continue')).toHaveCount(0);
  expect(questions).toBeGreaterThan(0);
}

const NAMES = readdirSync(new URL('../../www/lessons', import.meta.url)).map((file) =>
  file.replace(/^\d+-|\.md$/g, ''),
);
/** Opening the page takes longer than a lesson does. */
const LESSONS_TOGETHER = 3;

for (let first = 0; first < NAMES.length; first += LESSONS_TOGETHER) {
  const names = NAMES.slice(first, first + LESSONS_TOGETHER);
  test(`the lessons show what they say: ${names.join(', ')}`, async ({ playground }) => {
    test.slow();
    await playground.open(`./#lesson=${NAMES[first] ?? ''}`);
    for (const name of names) {
      await test.step(name, () => takeLesson(playground, name));
      await playground.press(name === NAMES.at(-1) ? 'Finish' : 'Next lesson');
    }
  });
}

test('a lesson plays to its stop, and comes back to its run after a detour', async ({ playground, page }) => {
  await page.emulateMedia({ reducedMotion: 'no-preference' });
  await playground.open();
  await playground.press('Take a lesson');
  await page.getByRole('link', { name: /Fork and join/ }).click();
  await playground.press('Continue');
  await expect(playground.sentence).toContainText('puts toast(F)');
  await playground.set('Agents', 1);
  await playground.write('mine.');
  await playground.press('Continue');
  await expect(playground.sentence).toContainText('Agent 2 steals toast(F)');
  await playground.press('Back');
  await expect(playground.sentence).toContainText('puts toast(F)');
  await playground.press('Programs');
  await page.locator('.saved .tile').click();
  await expect(playground.editor).toHaveText('mine.');
});

const manual = readFileSync(new URL('../../docs/teaching.md', import.meta.url), 'utf8');
const OWN_LESSON = /````markdown\n(.*?)````/s.exec(manual)?.[1] ?? '';

test("the manual's lesson opens from a file, and travels in a link", async ({ playground, page }) => {
  await playground.open();
  const hostile =
    '<img src=x onerror=alert(1)> ![picture](http://example.invalid/x.png) [link](javascript:alert(1))';
  await playground.upload({
    'mine.md': `${OWN_LESSON}\n## Lost\n\n\`\`\`stop\nevent: trapped\n\`\`\`\n\nSee ${hostile}\n`,
  });
  await expect(playground.region('Lesson')).toContainText('The introduction.');
  await page.goto(await playground.link('Link to the whole lesson'));
  await page.reload();
  await expect(playground.region('Start')).toBeVisible();
  await playground.press('Continue');
  await expect(playground.sentence).toContainText('Agent 2 steals slow(Y)');
  await playground.press('Agent 1');
  await expect(page.locator('.verdict')).toContainText('Right.');
  await playground.press('Continue');
  await expect(playground.region('Lesson')).toContainText('no event that fits');
  await expect(playground.region('Lesson')).toContainText('See <img src=x onerror=alert(1)> picture link');
  await expect(playground.region('Lesson').locator('img, a')).toHaveCount(0);
});

test('a faulty lesson is refused with its cause', async ({ playground, page }) => {
  await playground.open();
  for (const [right, wrong, cause] of [
    ['version: 1', 'version: 2', 'this page reads lessons with "version: 1"'],
    ['agents: 2', 'agent: 2', '"agent: 2" should start with one of'],
    ['```prolog', '```text', 'the program, in a prolog code block, is missing'],
    ['[x]', '[ ]', 'needs a right answer'],
    ['The introduction.', '> '.repeat(30), 'nested too deeply'],
    ['The introduction.', '>'.repeat(5000), 'nested too deeply'],
    ['The introduction.', 'long '.repeat(10_000), '50,000 characters at most'],
  ] as const) {
    await playground.upload({ 'mine.md': OWN_LESSON.replace(right, wrong) });
    await expect(page.getByRole('alert')).toContainText(cause);
  }
  await expect(playground.editor).toContainText('dinner(');
});

test("the gallery's examples answer, and a sample of its timed benchmarks start", async ({
  playground,
  page,
}) => {
  test.setTimeout(300_000);
  await playground.open();
  await playground.press('Gallery');
  const addresses = await page
    .locator('a.tile')
    .evaluateAll((tiles) => tiles.map((tile) => tile.getAttribute('href')));
  expect(addresses).toEqual(
    expect.arrayContaining(['#example=parallel/fibo', '#example=backtracking/illumination']),
  );
  await playground.press('Close');
  const sample = addresses.filter(
    (address, index) => !/=(sequential|parallel)\//.test(address ?? '') || index % 8 === 0,
  );
  for (const address of sample) {
    await test.step(address ?? '', async () => {
      await playground.open(`./${address ?? ''}`);
      await page.locator('.invitation .primary').click();
      if (await playground.scrubber.isVisible()) await playground.press('Next');
      if ((await playground.query.inputValue()).startsWith('bench('))
        await expect(playground.counter('inferences')).toHaveText(/^[1-9]/);
      else await expect(playground.answers).toHaveCount(1, { timeout: 60_000 });
      await expect(playground.results.locator('.error, .warning')).toHaveCount(0);
    });
  }
});
