// How many cores the page keeps busy with eight agents, of which none or one has work.

const SECONDS = 2;
const GOALS = {
  'no query': undefined,
  'waiting for the next answer': 'member(X, [1, 2])',
  'one agent busy': 'spin',
};

/** Runs in the page. */
async function begin(goal) {
  const { Prolog } = await import('tandem-prolog');
  const prolog = await Prolog.create({ agents: 8 });
  await prolog.consult('spin :- spin.');
  if (goal) void prolog.query(goal)[Symbol.asyncIterator]().next();
}

export async function run({ browser, origin }) {
  const session = await browser.newBrowserCDPSession();
  const processorSeconds = async () => {
    const { processInfo } = await session.send('SystemInfo.getProcessInfo');
    return processInfo
      .filter(({ type }) => type === 'renderer')
      .reduce((sum, { cpuTime }) => sum + cpuTime, 0);
  };
  for (const [label, goal] of Object.entries(GOALS)) {
    const page = await browser.newPage();
    await page.goto(`${origin}/tests/support/blank.html`);
    await page.evaluate(begin, goal);
    // Until the browser has finished compiling.
    await page.waitForTimeout(1500);
    const before = await processorSeconds();
    await page.waitForTimeout(SECONDS * 1000);
    console.log(`${label.padEnd(32)}${(((await processorSeconds()) - before) / SECONDS).toFixed(3)} cores`);
    await page.close();
  }
}
