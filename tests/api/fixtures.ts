import { test as base, expect, type Page } from '@playwright/test';
import type * as api from 'tandem-prolog';

/** What a test's code finds in the page. */
interface Helpers {
  tandem: typeof api;
  /** An engine with two agents that has consulted the program. */
  load: (program: string, options?: api.Options) => Promise<api.Prolog>;
  texts: (answers: AsyncIterable<api.Answer>) => Promise<string[]>;
  first: (answers: AsyncIterable<api.Answer>) => Promise<api.Answer>;
  /** What the action throws, as plain data. */
  thrown: (action: () => unknown) => Promise<Error & Partial<Pick<api.PrologError, 'term' | 'position'>>>;
  sleep: (ms: number) => Promise<void>;
}

declare global {
  const tandem: Helpers['tandem'];
  const load: Helpers['load'];
  const texts: Helpers['texts'];
  const first: Helpers['first'];
  const thrown: Helpers['thrown'];
  const sleep: Helpers['sleep'];
  /** For tests that share a set-up. */
  var prolog: api.Prolog;
}

async function installHelpers(): Promise<void> {
  const helpers: Helpers = {
    tandem: await import('tandem-prolog'),
    async load(program, options) {
      const prolog = await tandem.Prolog.create({ agents: 2, ...options });
      const problems = await prolog.consult(program);
      if (problems.length > 0) throw new Error(JSON.stringify(problems));
      return prolog;
    },
    async texts(answers) {
      const all = [];
      for await (const answer of answers) all.push(answer.text);
      return all;
    },
    async first(answers) {
      for await (const answer of answers) return answer;
      throw new Error('The query has no answer.');
    },
    async thrown(action) {
      try {
        await action();
      } catch (caught) {
        const { name, message } = caught as Error;
        return { ...(caught as object), name, message };
      }
      throw new Error('Nothing was thrown.');
    },
    sleep: (ms) => new Promise((resolve) => setTimeout(resolve, ms)),
  };
  Object.assign(globalThis, helpers);
}

export async function openBlankPage(page: Page, prefix = ''): Promise<void> {
  await page.goto(`${prefix}/tests/support/blank.html`);
  await page.evaluate(installHelpers);
}

/** Gives each test a page with the helpers, and fails it on any uncaught error there. */
export const test = base.extend({
  page: async ({ page }, use) => {
    const uncaught: Error[] = [];
    page.on('pageerror', (error) => uncaught.push(error));
    await openBlankPage(page);
    await use(page);
    expect(uncaught).toEqual([]);
  },
});

export const DRIVERS: [name: string, options: { lockstep?: number }][] = [
  ['threads', {}],
  ['lockstep', { lockstep: 1 }],
];

export { expect };
