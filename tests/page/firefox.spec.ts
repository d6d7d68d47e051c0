// Playwright cannot drive an unmodified Firefox, so a script in the page presses the button and reports back.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@playwright/test';
import { DEFAULT_SETTINGS } from '../../www/src/store/settings';
import { linkTo } from './playground';
import { Site } from './site';

const FIREFOX = process.env.FIREFOX ?? '/usr/bin/firefox-esr';
/** Keeps a new profile from calling its maker. */
const PREFERENCES = 'user_pref("network.dns.disabled", true);\nuser_pref("network.proxy.type", 0);\n';

async function visit(): Promise<void> {
  const find = async (selector: string) => {
    for (;;) {
      const element = document.querySelector<HTMLElement>(selector);
      if (element) return element;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  };
  // The first load only installs the service worker.
  if (!crossOriginIsolated) return;
  (await find('.invitation .primary')).click();
  await find('[data-status=done], [data-status=failed]');
  const report = new URLSearchParams({
    results: (await find('[role=log]')).textContent,
    steals: (await find('[data-counter=steals]')).textContent,
    note: document.querySelector('.stage .note')?.textContent ?? '',
  });
  await fetch(`/report?${report.toString()}`);
}

test('Firefox runs a query on real threads, from a host without headers', async () => {
  test.skip(!existsSync(FIREFOX) && !process.env.CI, 'Install firefox-esr, or set FIREFOX to its path.');
  test.slow();
  const site = await Site.open();
  const page = await readFile(new URL('../../www/dist/index.html', import.meta.url), 'utf8');
  site.pages.set('/visit.js', `(${String(visit)})()`);
  site.pages.set(
    `${new URL(site.playground).pathname}index.html`,
    `${page}<script src="/visit.js"></script>`,
  );
  const profile = await mkdtemp(join(tmpdir(), 'tandem-firefox-'));
  await writeFile(join(profile, 'user.js'), PREFERENCES);
  const link = linkTo({
    text: 'slow(1) :- pause(1000).',
    query: 'slow(X) & slow(Y)',
    settings: { ...DEFAULT_SETTINGS, mode: 'run' },
  });
  const firefox = spawn(
    FIREFOX,
    ['--headless', '--no-remote', '--profile', profile, site.playground + link],
    {
      stdio: 'ignore',
    },
  );
  const closed = once(firefox, 'close');
  try {
    const paths = () => site.requests.map(({ pathname }) => pathname);
    await expect.poll(paths, { timeout: 120_000 }).toContain('/report');
    expect(Object.fromEntries(site.requests[paths().indexOf('/report')]?.searchParams ?? [])).toEqual({
      results: '1X = 1,\nY = 1No more answers.',
      steals: '1',
      note: '',
    });
  } finally {
    firefox.kill();
    await closed;
    site.close();
    await rm(profile, { recursive: true, force: true, maxRetries: 5 });
  }
});
