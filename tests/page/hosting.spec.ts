import type { Page } from '@playwright/test';
import { expect, Playground, replaceText, test as base } from './playground';
import { Site } from './site';

const test = base.extend<{ site: Site }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  site: async ({}, use) => {
    const site = await Site.open();
    await use(site);
    site.close();
  },
  baseURL: ({ site }, use) => use(site.playground),
});

async function runsOnThreads(playground: Playground): Promise<void> {
  await playground.press('Run');
  await playground.ask('X is 6 * 7 & Y = y');
  await expect(playground.answers).toHaveText(['X = 42,\nY = y']);
  await expect(playground.page.locator('.stage .note')).toHaveCount(0);
}

test.describe('with the service worker', () => {
  test.use({ serviceWorkers: 'allow' });
  const isolation = (page: Page) => page.waitForFunction(() => crossOriginIsolated);

  test('a host without headers gets real threads, and after one visit is not needed', async ({
    playground,
    page,
    site,
  }) => {
    const address = `${site.playground}#example=family`;
    await playground.open(address);
    await isolation(page);
    await expect(page.getByLabel('Name of the program')).toHaveValue('family');
    site.close();
    await page.goto('about:blank');
    await playground.open(address);
    await runsOnThreads(playground);
  });

  test('a new build reaches new tabs, while an open tab keeps its own', async ({
    playground,
    page,
    context,
    site,
  }) => {
    await playground.open();
    await isolation(page);
    site.nextBuild = true;
    await page.evaluate(async () => {
      const changed = new Promise((resolve) =>
        navigator.serviceWorker.addEventListener('controllerchange', resolve),
      );
      await (await navigator.serviceWorker.ready).update();
      await changed;
    });
    const later = new Playground(await context.newPage());
    await later.open();
    await expect(later.page).toHaveTitle(/^Next/);
    await runsOnThreads(later);
    await expect(page).toHaveTitle(/^Tandem/);
    await runsOnThreads(playground);

    await Promise.all([page.close(), later.page.close()]);
    const last = await context.newPage();
    const builds = async () => {
      await last.goto('about:blank');
      await last.goto('./');
      return last.evaluate(() => caches.keys());
    };
    await expect.poll(builds).toEqual([expect.stringMatching(/next$/)]);
  });
});

test('without isolation, Run still answers and says why it is not faster', async ({ playground, page }) => {
  await playground.open();
  await playground.press('Run', 'Run it');
  await expect(playground.answers).toHaveText(['Main = soup,\nSweet = pie']);
  await expect(page.locator('.stage .note')).toContainText('not cross-origin isolated');
});

test('the browser lets the page run no foreign script and ask no other host', async ({
  playground,
  page,
}) => {
  await playground.open();
  const refused = await page.evaluate(async () => {
    const violation = new Promise<SecurityPolicyViolationEvent>((resolve) =>
      document.addEventListener('securitypolicyviolation', resolve),
    );
    document.head.append(Object.assign(document.createElement('script'), { text: 'document.title = "ran"' }));
    return (await violation).originalPolicy;
  });
  expect(refused).toMatch(/^default-src 'self';/);
  await expect(page).toHaveTitle(/^Tandem/);
});

test('several examples share a course page on another origin', async ({ page, site }) => {
  const course = await Site.open();
  course.pages.set('/week1.pl', 'n(7).\n');
  course.pages.set(
    '/index.html',
    `<!doctype html><script src="${site.playground}embed.js"></script>
    <tandem-prolog query="both(X, Y)" agents="3">
      <script type="text/prolog">
        both(X, Y) :-
            n(X) & n(Y), X<Y.
        n(1). n(2).
      </script>
    </tandem-prolog>
    <tandem-prolog src="week1.pl" query="n(N)" mode="run"></tandem-prolog>
    <tandem-prolog agents="many">a.</tandem-prolog>`,
  );
  await page.setViewportSize({ width: 820, height: 1400 });
  await page.goto(course.origin);
  const element = (index: number) => page.locator('tandem-prolog').nth(index);
  const [first, second] = [element(0).frameLocator('iframe'), element(1).frameLocator('iframe')];
  await expect(first.locator('.cm-line').nth(1)).toHaveJSProperty('textContent', '    n(X) & n(Y), X<Y.');
  await first.locator('.query .primary').click();
  await first.getByRole('button', { name: 'Next', exact: true }).click();
  await expect(first.locator('.answer .text')).toHaveText(['X = 1,\nY = 2']);
  await expect(first.locator('.column')).toHaveCount(3);
  await expect
    .poll(() => first.locator('html').evaluate(({ scrollHeight }) => scrollHeight - innerHeight))
    .toBe(0);

  await replaceText(second.getByRole('textbox', { name: 'Program', exact: true }), 'n(8).');
  await second.locator('.query .primary').click();
  await expect(second.locator('.answer .text')).toHaveText(['N = 8']);
  await expect(first.locator('.answer .text')).toHaveCount(1);
  await expect(element(2)).toContainText('cannot be shown: agents must be a whole number from 1 to 16.');
  course.close();
});
