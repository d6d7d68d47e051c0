import type { Term } from 'tandem-prolog';
import { expect, test } from './fixtures.js';

const atom = (name: string): Term => ({ type: 'atom', name });
const integer = (value: number | bigint): Term => ({ type: 'integer', value });

test('every kind of term arrives structured', async ({ page }) => {
  const bindings = await page.evaluate(async () => {
    const goal = `A = 'é😀\\n', B = -7, C is 2^53 - 1, D is 2^53, E is -(10^30), F = 2.0, G = "text",
      H = [], I = [a, 1], J = [a|b], K = f(x, g(y)), L is -inf, M is nan, N = -0.0`;
    return (await first((await load('')).query(goal))).bindings;
  });
  expect(bindings).toEqual({
    A: atom('é😀\n'),
    B: integer(-7),
    C: integer(Number.MAX_SAFE_INTEGER),
    D: integer(2n ** 53n),
    E: integer(-(10n ** 30n)),
    F: { type: 'float', value: 2 },
    G: { type: 'string', text: 'text' },
    H: { type: 'list', items: [] },
    I: { type: 'list', items: [atom('a'), integer(1)] },
    J: { type: 'list', items: [atom('a')], tail: atom('b') },
    K: { type: 'compound', name: 'f', args: [atom('x'), { type: 'compound', name: 'g', args: [atom('y')] }] },
    L: { type: 'float', value: -Infinity },
    M: { type: 'float', value: NaN },
    N: { type: 'float', value: -0 },
  });
});

test("variables keep the query's names", async ({ page }) => {
  const term = await page.evaluate(
    async () => (await first((await load('')).query('T = f(X, Y, X)'))).bindings.T,
  );
  expect(term).toMatchObject({ args: ['X', 'Y', 'X'].map((name) => ({ type: 'variable', name })) });
});

test('a term 200,000 deep arrives whole', async ({ page }) => {
  const [depth, innermost] = await page.evaluate(async () => {
    const prolog = await load('nest(0, z) :- !. nest(N, s(T)) :- M is N - 1, nest(M, T).');
    let term = (await first(prolog.query('nest(200000, T)'))).bindings.T;
    let depth = 0;
    for (; term?.type === 'compound'; term = term.args[0]) depth++;
    return [depth, term];
  });
  expect([depth, innermost]).toEqual([200_000, atom('z')]);
});

test('a cyclic term is a cycle of objects', async ({ page }) => {
  const cyclic = await page.evaluate(async () => {
    const { X } = (await first((await load('')).query('X = f(X)'))).bindings;
    return X?.type === 'compound' && X.args[0] === X;
  });
  expect(cyclic).toBe(true);
});
