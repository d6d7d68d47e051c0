// Running goals in virtual time.

/** Runs in the page. Returns each goal's last answer, if it has one, and its counters. */
async function runGoals([options, program, goals]) {
  const { Prolog } = await import('tandem-prolog');
  const prolog = await Prolog.create({ ...options, lockstep: 1 });
  await prolog.consult(program);
  const runs = [];
  for (const goal of goals) {
    let text;
    for await (const answer of prolog.query(goal)) text = answer.text;
    runs.push({ text, stats: await prolog.stats() });
  }
  await prolog.close();
  return runs;
}

export const runInLockstep = (page, options, program, goals) =>
  page.evaluate(runGoals, [options, program, goals]);
