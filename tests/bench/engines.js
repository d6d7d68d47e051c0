// Runs in the page. Each engine loads a program and then gives, for a goal, R as text and the time taken.

import { Prolog } from 'tandem-prolog';

async function openTandem(options, program) {
  const prolog = await Prolog.create(options);
  const problems = await prolog.consult(program);
  if (problems.length > 0) throw new Error(problems[0].message);
  return {
    async run(goal) {
      const start = performance.now();
      for await (const answer of prolog.query(goal)) {
        const ms = performance.now() - start;
        return { ms, result: /^R = (.*?),?$/m.exec(answer.text)?.[1], stats: await prolog.stats() };
      }
      throw new Error('the goal failed');
    },
    close: () => prolog.close(),
  };
}

async function openPeer(peer, program) {
  const worker =
    peer === 'swipl'
      ? new Worker(new URL('swipl-worker.js', import.meta.url))
      : new Worker(new URL('peer-worker.js', import.meta.url), { type: 'module' });
  const ask = (request) =>
    new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
      worker.onerror = (event) => reject(new Error(event.message));
      worker.postMessage(request);
    });
  await ask({ peer, program });
  return { run: (goal) => ask({ goal }), close: () => worker.terminate() };
}

/** Unrelated engines that all run the goal at once. The time for each shows what the machine's cores can give. */
async function openCopies(copies, options, program) {
  const engines = await Promise.all(Array.from({ length: copies }, () => openTandem(options, program)));
  return {
    async run(goal) {
      const runs = await Promise.all(engines.map((engine) => engine.run(goal)));
      return { ms: 1 / runs.reduce((rate, { ms }) => rate + 1 / ms, 0), result: runs[0].result };
    },
    close: () => Promise.all(engines.map((engine) => engine.close())),
  };
}

export function open({ peer, copies, ...options }, program) {
  if (copies) return openCopies(copies, options, program);
  return peer ? openPeer(peer, program) : openTandem(options, program);
}
