import { readFileSync } from 'node:fs';

const TIME_LIMIT_MS = 60_000;
const EXTRA_RUNS = 2;
/** For an engine's first second or so, V8 optimises the wasm on a core that an agent needs. Short runs outlast that. */
const LEAST_TOTAL_MS = 3000;

/** An engine in a page of its own, so that no other engine's code, cache or garbage is there. */
class Contestant {
  constructor(browser, origin, options, program) {
    Object.assign(this, { browser, origin, options, program });
  }

  async open() {
    this.page = await this.browser.newPage();
    await this.page.goto(`${this.origin}/tests/support/blank.html`);
  }

  /** The first run also starts the engine, and `totalMs` includes that. */
  async run(goal) {
    if (!this.page) await this.open();
    return this.page.evaluate(
      async ([options, program, goal, timeLimit]) => {
        const { open } = await import('/tests/bench/engines.js');
        const start = performance.now();
        globalThis.engine ??= await open(options, program);
        const timeout = new Promise((_, reject) => setTimeout(reject, timeLimit, new Error('out of time')));
        const run = await Promise.race([globalThis.engine.run(goal), timeout]);
        return { ...run, totalMs: performance.now() - start };
      },
      [this.options, this.program, goal, TIME_LIMIT_MS],
    );
  }

  async close() {
    await this.page?.evaluate(() => globalThis.engine?.close()).catch(() => undefined);
    await this.page?.close();
    this.page = undefined;
  }
}

/**
 * Returns each column's best run, `{ ms, stats }`, or its `{ error }`.
 * The columns take turns, so that a slow spell of the machine falls on all of them.
 */
export async function measure(browser, origin, suite, name, runs) {
  const program = readFileSync(new URL(`programs/${suite.folder}/${name}.pl`, import.meta.url), 'utf8');
  const entry = suite.programs[name];
  const [goal, expected] = Array.isArray(entry) ? entry : [suite.goal ?? 'bench(R)', entry];
  const contestants = Object.values(suite.columns).map(
    (options) => new Contestant(browser, origin, options, program),
  );
  const best = contestants.map(() => ({ ms: Infinity }));
  const hasAgentsOnThreads = contestants.some(({ options }) => options.agents > 1) && !suite.cold;
  const isTooShort = (round) => hasAgentsOnThreads && round * best[0].ms < LEAST_TOTAL_MS;
  for (let round = 0; round < runs || isTooShort(round); round++) {
    for (const [column, contestant] of contestants.entries()) {
      if (best[column].error || (contestant.options.isExtra && round >= EXTRA_RUNS)) continue;
      try {
        const run = await contestant.run(goal);
        if (run.result !== expected) throw new Error(`R = ${run.result}, not ${expected}`);
        const ms = suite.cold ? run.totalMs : run.ms;
        if (ms < best[column].ms) best[column] = { ms, stats: run.stats };
      } catch (error) {
        best[column] = { error: error.message.split('\n')[0].replace('page.evaluate: ', '') };
      }
      if (suite.cold || best[column].error) await contestant.close();
    }
  }
  for (const contestant of contestants) await contestant.close();
  return best;
}
