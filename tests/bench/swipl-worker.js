/* global importScripts, SWIPL */

const DIST = '../../node_modules/swipl-wasm/dist/swipl/';
importScripts(`${DIST}swipl-web.js`);

let swipl;

function solve(goal) {
  const answer = swipl.prolog.query(goal).once();
  if (answer.error || !answer.success) throw new Error(answer.message ?? `${goal} failed`);
  return answer;
}

async function load(program) {
  swipl = await SWIPL({ arguments: ['-q', '-O'], locateFile: (path) => DIST + path });
  solve('current_prolog_flag(optimise, true)');
  swipl.FS.writeFile('/program.pl', program);
  solve("consult('/program.pl')");
  return {};
}

function run(goal) {
  const start = performance.now();
  const { R } = solve(goal);
  return { ms: performance.now() - start, result: String(R) };
}

self.onmessage = async ({ data }) => {
  try {
    postMessage('program' in data ? await load(data.program) : run(data.goal));
  } catch (error) {
    postMessage({ error: String(error) });
  }
};
