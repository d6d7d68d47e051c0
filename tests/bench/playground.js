// How the playground bears a long recording, how soon Stop answers, and what the live view costs.

import { readFileSync } from 'node:fs';

/** Enough for a full garbage collection to fall among them. */
const SCRUBS = 300;
const EVENTS = 1_000_000;
/** One run varies by more than the live view costs, and so does one engine from the next. */
const PAIRS_PER_ROUND = 6;
const WARM_UP_PAIRS = 1;
/** Lets a page finish drawing before the other is timed. */
const PAUSE_MS = 200;
const TIME_LIMIT_MS = 180_000;

const FIBONACCI = `fib(N, N) :- N < 2, !.
fib(N, F) :- A is N - 1, B is N - 2, fib(A, FA) & fib(B, FB), F is FA + FB.`;
const COUNTDOWN = 'down(0) :- !.\ndown(N) :- M is N - 1, down(M).';
const LOOP = 'loop :- loop.';

const print = (label, text) => console.log(`${label.padEnd(44)}${text}`);
const ms = (value) => `${value.toFixed(1)} ms`;
const percent = (share) => `${(100 * share).toFixed(1)}%`;
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];
const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();
const until = (page, status) => page.waitForSelector(`[data-status=${status}]`, { state: 'attached' });

async function open({ browser, origin }, program, mode, agents) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 }, serviceWorkers: 'block' });
  page.setDefaultTimeout(TIME_LIMIT_MS);
  await page.goto(`${origin}/www/dist/`);
  await page.getByRole('textbox', { name: 'Program', exact: true }).fill(program);
  await press(page, 'seqback');
  await press(page, mode);
  await page.getByLabel('Agents').fill(String(agents));
  await page.keyboard.press('Enter');
  return page;
}

async function ask(page, query) {
  await page.getByRole('textbox', { name: 'Query' }).fill(query);
  await page.keyboard.press('Enter');
}

/** Jumps all over the recording, and returns the time from each jump to the end of its frame. */
function scrub(page) {
  return page.getByRole('slider').evaluate(async (slider, scrubs) => {
    const frameEnd = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    const times = [];
    for (let jump = 1; jump <= scrubs; jump++) {
      const start = performance.now();
      slider.value = Math.floor(((jump * 0.618034) % 1) * slider.max);
      slider.dispatchEvent(new Event('input'));
      await frameEnd();
      times.push(performance.now() - start);
    }
    return times;
  }, SCRUBS);
}

async function longRecording(context, name, program, query, agents, views) {
  const page = await open(context, program, 'Watch', agents);
  await page.evaluate(() => {
    globalThis.longest = 0;
    new PerformanceObserver((list) => {
      for (const { duration } of list.getEntries())
        globalThis.longest = Math.max(globalThis.longest, duration);
    }).observe({ type: 'longtask' });
  });
  const printLongest = async (label) => {
    const longest = await page.evaluate(() => [globalThis.longest, (globalThis.longest = 0)][0]);
    print(`  longest main-thread task, ${label}`, longest ? ms(longest) : 'under 50 ms');
  };
  const start = performance.now();
  await ask(page, query);
  await until(page, 'done');
  const events = Number(await page.getByRole('slider').getAttribute('max'));
  print(name, `${events.toLocaleString('en')} events, recorded in ${ms(performance.now() - start)}`);
  await printLongest('recording');
  for (const view of views) {
    await press(page, view);
    const times = await scrub(page);
    print(`  a jump, with ${view}`, `median ${ms(quantile(times, 0.5))}, worst ${ms(quantile(times, 1))}`);
  }
  await printLongest('scrubbing');
  await page.close();
  return events >= EVENTS;
}

/** From the click until the page says so, and until the engine has answered a new query. */
async function stopLatency(context, mode) {
  const page = await open(context, LOOP, mode, 2);
  const times = [];
  for (let run = 0; run < context.runs; run++) {
    await ask(page, 'loop & loop');
    await until(page, 'running');
    await page.waitForTimeout(500);
    const time = await page.evaluate(async () => {
      const reach = async (status) => {
        while (!document.querySelector(`[data-status=${status}]`)) await new Promise((go) => setTimeout(go));
        return performance.now() - start;
      };
      const start = performance.now();
      [...document.querySelectorAll('button')].find((button) => button.textContent === 'Stop').click();
      const stopped = await reach('stopped');
      const query = document.querySelector('.query input');
      query.value = 'true';
      query.dispatchEvent(new Event('input'));
      query.form.requestSubmit();
      return { stopped, answered: await reach('done') };
    });
    times.push(time);
  }
  const worst = (field) => ms(Math.max(...times.map((time) => time[field])));
  print(
    `Stop in ${mode}, worst of ${context.runs}`,
    `${worst('stopped')}; the next answer after ${worst('answered')}`,
  );
  await page.close();
}

/** Waits without polling, which would take a core from the agents. */
function outcome(page) {
  return page.evaluate(
    () =>
      new Promise((resolve) => {
        const text = (selector) => document.querySelector(selector).textContent;
        const check = () => {
          if (!document.querySelector('[data-status=done], [data-status=failed]')) return;
          observer.disconnect();
          resolve({ time: text('[data-counter=wall_ms]'), answer: text('[role=log]') });
        };
        const observer = new MutationObserver(check);
        observer.observe(document.querySelector('[data-status]'), { attributes: true });
        check();
      }),
  );
}

/** The mean of log(time with the live view / time without), on two new pages that take turns. */
async function liveViewRound(context, program, answers) {
  const pages = [await open(context, program, 'Run', 2), await open(context, program, 'Run', 2)];
  await pages[0].getByLabel('Live view').uncheck();
  const costs = [];
  for (let pair = -WARM_UP_PAIRS; pair < PAIRS_PER_ROUND; pair++) {
    const times = [];
    for (const index of pair % 2 ? [0, 1] : [1, 0]) {
      await pages[index].waitForTimeout(PAUSE_MS);
      await ask(pages[index], 'once(bench(R))');
      const { time, answer } = await outcome(pages[index]);
      times[index] = Number(time.replaceAll(',', ''));
      answers.add(answer);
    }
    if (pair >= 0) costs.push(Math.log(times[1] / times[0]));
  }
  for (const page of pages) await page.close();
  return mean(costs);
}

async function liveViewCost(context, name) {
  const program = readFileSync(new URL(`programs/parallel/${name}.pl`, import.meta.url), 'utf8');
  const [answers, costs] = [new Set(), []];
  while (costs.length < Math.max(2, context.runs)) costs.push(await liveViewRound(context, program, answers));
  const cost = mean(costs);
  const error = Math.sqrt(mean(costs.map((each) => (each - cost) ** 2)) / (costs.length - 1));
  print(
    `Live view on ${name}, 2 workers`,
    `${percent(Math.expm1(cost))}, with a standard error of ${percent(error)} over ${costs.length} rounds`,
  );
  return answers.size === 1 && /R = \d+/.test([...answers][0]);
}

export async function run(context) {
  const results = [];
  if (context.programs.has('recordings')) {
    const views = ['Memoed answers', 'And-or tree'];
    results.push(await longRecording(context, 'fib(23) on 4 agents', FIBONACCI, 'fib(23, F)', 4, views));
    results.push(await longRecording(context, 'Plain recursion', COUNTDOWN, 'down(210000)', 1, ['Trace']));
  }
  if (context.programs.has('stop')) for (const mode of ['Watch', 'Run']) await stopLatency(context, mode);
  if (context.programs.has('live')) {
    for (const name of ['fibo', 'mmat', 'qsort']) results.push(await liveViewCost(context, name));
  }
  return results.every(Boolean);
}
