// Runs the npm packages trealla and scryer, with the protocol of swipl-worker.js.

/** Each loads a program, and returns what gives R for a goal. The preambles supply what SWI-Prolog has by default. */
const PEERS = {
  async trealla(program) {
    const { load, Prolog } = await import('../../node_modules/trealla/trealla.js');
    await load();
    const prolog = new Prolog();
    // Its own top level needs the flag back.
    const restore = '\n:- set_prolog_flag(double_quotes, chars).\n';
    await prolog.consultText(preamble(['lists', 'assoc', 'ordsets', 'dcgs']) + program + restore);
    return async (goal) => {
      const { status, answer, error } = await prolog.queryOnce(goal, { autoyield: 0 });
      if (status !== 'success') throw new Error(error ? JSON.stringify(error) : status);
      return answer.R;
    };
  },
  async scryer(program) {
    const { init, Prolog } = await import('../../node_modules/scryer/dist/scryer.js');
    await init();
    const prolog = new Prolog();
    prolog.consultText(preamble(['lists', 'assoc', 'ordsets', 'dcgs', 'between', 'iso_ext']) + program);
    return (goal) => {
      const answer = prolog.queryOnce(`${goal}.`);
      if (!answer) throw new Error('failure');
      return answer.bindings.R;
    };
  },
};

const preamble = (libraries) =>
  `${libraries.map((name) => `:- use_module(library(${name})).\n`).join('')}:- set_prolog_flag(double_quotes, codes).\n`;

let solve;

async function serve({ peer, program, goal }) {
  if (goal === undefined) {
    solve = await PEERS[peer](program);
    return {};
  }
  const start = performance.now();
  const value = await solve(goal);
  return { ms: performance.now() - start, result: String(value?.functor ?? value?.value ?? value) };
}

self.onmessage = async ({ data }) => {
  postMessage(await serve(data).catch((error) => ({ error: String(error).slice(0, 100) })));
};
