import { expect, test } from './fixtures.js';

test.beforeEach(async ({ page }) => {
  await page.evaluate(async () => {
    globalThis.prolog = await tandem.Prolog.create({ agents: 2 });
  });
});

const FLAWED = 'good(1).\nbad(a b).\ngood(2).\nlonely(X).\n';
const FLAWS = [
  { severity: 'error', position: { file: 'mine.pl', line: 2, column: 7 }, term: { name: 'error' } },
  { severity: 'warning', position: { file: 'mine.pl', line: 4 }, message: expect.stringContaining('X') },
];

test('consult returns and reports the problems, and loads the rest', async ({ page }) => {
  const { returned, reported, answers } = await page.evaluate(async (text) => {
    const reported: unknown[] = [];
    const returned = await prolog.consult(text, { file: 'mine.pl', onDiagnostic: (d) => reported.push(d) });
    return { returned, reported, answers: await texts(prolog.query('good(X)')) };
  }, FLAWED);
  expect(returned).toMatchObject(FLAWS);
  expect(reported).toEqual(returned);
  expect(answers).toEqual(['X = 1', 'X = 2']);
});

test('check finds the same problems and loads nothing', async ({ page }) => {
  expect(await page.evaluate((text) => prolog.check(text, { file: 'mine.pl' }), FLAWED)).toMatchObject(FLAWS);
  expect(await page.evaluate(() => texts(prolog.query('current_predicate(good/1)')))).toEqual([]);
});

test("consulting a name again replaces that file's clauses, and unnamed texts add up", async ({ page }) => {
  const answers = await page.evaluate(async () => {
    await prolog.consult('a(1). gone(1).', { file: 'mine.pl' });
    await prolog.consult('b(2).');
    await prolog.consult('c(3).');
    await prolog.consult('a(4).', { file: 'mine.pl' });
    return texts(prolog.query('a(X) ; b(X) ; c(X) ; catch(gone(X), _, fail)'));
  });
  expect(answers).toEqual(['X = 4', 'X = 2', 'X = 3']);
});

test('predicates lists built-ins and the library', async ({ page }) => {
  const predicates = await page.evaluate(() => prolog.predicates());
  expect(predicates).toContainEqual({ name: 'atom_length', arity: 2 });
  expect(predicates).toContainEqual({ name: 'append', arity: 3 });
});

test('programs read and write the in-memory files', async ({ page }) => {
  const results = await page.evaluate(async () => {
    await prolog.writeFile('data/facts.pl', 'fact(é).');
    await prolog.writeFile('bytes', new Uint8Array([255, 0]));
    const goals = [
      "consult('./data/../data/facts.pl'), fact(X)",
      'open(bytes, read, _S, [type(binary)]), get_byte(_S, B), close(_S)',
      'open(log, write, _S), write(_S, one), close(_S), open(log, append, _T), write(_T, two), close(_T)',
    ];
    const answers = await Promise.all(goals.map((goal) => first(prolog.query(goal))));
    const log = new TextDecoder().decode(await prolog.readFile('/log'));
    return [answers[0]?.bindings.X, answers[1]?.bindings.B, log];
  });
  expect(results).toMatchObject([{ name: 'é' }, { value: 255 }, 'onetwo']);
});

test('a missing file is an error on both sides', async ({ page }) => {
  const [inScript, inProlog] = await page.evaluate(async () => [
    await thrown(() => prolog.readFile('nowhere.pl')),
    await thrown(() => first(prolog.query("open('nowhere.pl', read, _)"))),
  ]);
  expect(inScript.message).toBe("Cannot read 'nowhere.pl': there is no such file.");
  expect(inProlog.term).toHaveProperty('args.0.name', 'existence_error');
});

test('a write beyond the limit is refused and leaves the file as it was', async ({ page }) => {
  const [message, kept] = await page.evaluate(async () => {
    await prolog.writeFile('f', 'kept');
    const error = await thrown(() => prolog.writeFile('f', new Uint8Array(2 ** 28)));
    return [error.message, new TextDecoder().decode(await prolog.readFile('f'))];
  });
  expect(message).toContain('limited to 256 MB');
  expect(kept).toBe('kept');
});
