import { AxeBuilder } from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { expect, test, TRAPPING } from './playground';

async function seriousFindings(page: Page, contrast: boolean): Promise<string[]> {
  // The default mode opens a second page for each audit, for the sake of frames.
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    .options({ resultTypes: ['violations'], rules: { 'color-contrast': { enabled: contrast } } })
    .analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

/** The page, a dialog or a panel's head that is wider than its room. */
function overflowing(page: Page): Promise<string[]> {
  return page
    .locator('html, .dialog-body, .panel-head')
    .evaluateAll((boxes) =>
      boxes.filter((box) => box.scrollWidth > box.clientWidth + 1).map((box) => box.outerHTML.slice(0, 120)),
    );
}

for (const [width, height, colorScheme] of [
  [1280, 720, 'light'],
  [1920, 1080, 'dark'],
  [375, 740, 'light'],
] as const) {
  test(`every screen fits and passes axe at ${width}x${height}, ${colorScheme}`, async ({
    playground,
    page,
  }) => {
    test.slow();
    // Contrast is the slowest check, and does not depend on the width.
    const audit = async () =>
      expect([...(await overflowing(page)), ...(await seriousFindings(page, width > 375))]).toEqual([]);
    const auditDialogs = async (...names: string[]) => {
      for (const name of names) {
        await playground.press(name);
        if (name === 'Parallelise') await expect(page.locator('.diff')).toBeVisible();
        await audit();
        await playground.press('Close');
      }
    };
    await page.setViewportSize({ width, height });
    await page.emulateMedia({ colorScheme });
    await playground.open();
    await audit();
    await auditDialogs('Gallery', 'Programs', 'Share', 'Help', 'Options');

    await playground.open('./#lesson=trapped-goals');
    await playground.until('done');
    await playground.press('Continue', 'Continue', 'Next trapped goal');
    for (const view of ['Memoed answers', 'Trace', 'And-or tree']) {
      await playground.press(view);
      await audit();
    }
    await playground.press('Compare', 'All');
    await expect(playground.region('parback').getByRole('listitem')).toHaveCount(8);
    await audit();
    await playground.press('Predict');
    await playground.predicted();
    await audit();
    await playground.press('Run', 'Run it');
    await playground.until('paused');
    await audit();

    await playground.open('./#example=teams');
    await playground.press('Watch it run');
    await playground.until('done');
    await playground.press('Next answer');
    await audit();
    await auditDialogs('Parallelise');
  });
}

test('a run can be written, played and inspected from the keyboard', async ({ playground, page }) => {
  await playground.open();
  const tabTo = async (name: RegExp) => {
    for (let presses = 0; presses < 60; presses++) {
      await page.keyboard.press('Tab');
      const focused = page.locator(':focus');
      if (name.test((await focused.getAttribute('aria-label')) ?? (await focused.innerText()))) return;
    }
    throw new Error(`Tab never reached ${String(name)}`);
  };
  await tabTo(/^Program$/);
  await page.keyboard.press('Control+a');
  await page.keyboard.insertText(TRAPPING);
  await tabTo(/^Query$/);
  await page.keyboard.type('m(X, Y, Z)');
  await page.keyboard.press('Control+Enter');
  await playground.until('done');
  await tabTo(/^Moment$/);
  await page.keyboard.press('Home');
  await expect(playground.sentence).toContainText('is about to start');
  await page.keyboard.press('Space');
  await expect(playground.sentence).toContainText('Agent');
  await page.keyboard.press('n');
  await expect(playground.sentence).toContainText('Answer 1 of the query');
  await expect(playground.button('Play')).toBeVisible();
  await tabTo(/^a\(/);
  await page.keyboard.press('Enter');
  await expect(page.locator('.picked-goal')).toContainText('a(');
  await page.keyboard.press('End');
  await expect(playground.answers).toHaveCount(8);
});

test('the theme follows the system until the user flips it', async ({ playground, page }) => {
  const brightness = () =>
    page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.documentElement).backgroundColor)?.[0]));
  await page.emulateMedia({ colorScheme: 'dark' });
  await playground.open();
  expect(await brightness()).toBeLessThan(50);
  await playground.press('Light or dark');
  await page.reload();
  await expect.poll(brightness).toBeGreaterThan(200);
});
