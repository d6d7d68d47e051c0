import { defineConfig } from '@playwright/test';
import { launchOptions } from './tests/support/browser.js';
import { serveRepository } from './tests/support/server.js';

// Playwright's workers load this file too, and inherit the address of the first process's server.
process.env.TANDEM_TEST_ORIGIN ??= (await serveRepository()).origin;
const origin = process.env.TANDEM_TEST_ORIGIN;

export default defineConfig({
  // A test waits for the browser about half of its time, and keeps several cores busy for the rest.
  workers: 2,
  timeout: 60_000,
  expect: { timeout: 15_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: { launchOptions },
  projects: [
    { name: 'api', testDir: 'tests/api', use: { baseURL: origin } },
    { name: 'cases', testDir: 'tests/cases', use: { baseURL: origin } },
    { name: 'page', testDir: 'tests/page', use: { baseURL: `${origin}/www/dist/`, actionTimeout: 15_000 } },
  ],
});
