// Consulting many facts, and looking each up by each argument. If that grows linearly, the time for one fact is
// the same at every size.

import { printRow } from './table.js';

const SIZES = [25_000, 50_000, 100_000];
const KINDS = ['static', 'dynamic'];

/** Each argument of fact number I, as the text of the fact and as the goal that makes `Key`. */
const ARGUMENTS = [
  [(i) => i, 'Key = I'],
  [(i) => `name${i}`, 'atom_concat(name, I, Key)'],
  [(i) => `"${i}"`, 'number_string(I, Key)'],
  [(i) => `${i}.5`, 'Key is I + 0.5'],
  [(i) => -i, 'Key is -I'],
  [(i) => `code${i}`, 'atom_concat(code, I, Key)'],
];

function program(kind, size) {
  const lookUps = ARGUMENTS.map(([, makeKey], position) => {
    const call = ARGUMENTS.map((_, other) => (other === position ? 'Key' : '_')).join(', ');
    return `by(${position + 1}, I) :- ${makeKey}, fact(${call}).`;
  });
  const facts = Array.from({ length: size }, (_, i) => `fact(${ARGUMENTS.map(([text]) => text(i + 1))}).`);
  return [kind === 'dynamic' ? `:- dynamic fact/${ARGUMENTS.length}.` : '', ...lookUps, ...facts].join('\n');
}

/** Runs in the page. The milliseconds for consulting and for each argument, with the indexes still to be built. */
async function timeOnce([text, size, arity]) {
  const { Prolog } = await import('tandem-prolog');
  const prolog = await Prolog.create({ agents: 1 });
  const times = [];
  const timed = async (work) => {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  };
  try {
    await timed(() => prolog.consult(text));
    for (let position = 1; position <= arity; position++) {
      await timed(async () => {
        const goal = `aggregate_all(count, (between(1, ${size}, _I), by(${position}, _I)), R)`;
        let text = 'no answer';
        for await (const answer of prolog.query(goal)) text = answer.text;
        if (text !== `R = ${size}`) throw new Error(`argument ${position} gave ${text}`);
      });
    }
  } finally {
    await prolog.close();
  }
  return times;
}

export async function run({ browser, origin, runs }) {
  console.log('Microseconds for each fact.');
  printRow('', ['consult', ...ARGUMENTS.map((_, position) => `by ${position + 1}`)]);
  for (const kind of KINDS) {
    const rows = [];
    for (const size of SIZES) {
      let best = [];
      for (let round = 0; round < runs; round++) {
        const page = await browser.newPage();
        await page.goto(`${origin}/tests/support/blank.html`);
        const times = await page.evaluate(timeOnce, [program(kind, size), size, ARGUMENTS.length]);
        best = times.map((ms, column) => Math.min((ms * 1000) / size, best[column] ?? Infinity));
        await page.close();
      }
      rows.push(best);
      printRow(
        `${size} ${kind}`,
        best.map((micros) => micros.toFixed(2)),
      );
    }
    printRow(
      'largest/smallest',
      rows.at(-1).map((micros, column) => `${(micros / rows[0][column]).toFixed(2)}x`),
    );
  }
  return true;
}
