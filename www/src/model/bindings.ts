const TOKEN = /'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|[\p{L}\p{N}_]+|\S/gu;
const OPENING = '([{';
const CLOSING = ')]}';

const isVariable = (token: string) => /^[\p{Lu}_]/u.test(token);

export function hasVariables(goal: string): boolean {
  return goal.match(TOKEN)?.some(isVariable) ?? false;
}

/**
 * Lines up the texts of a goal and its answer: `p(X,1)` and `p(f(a),1)` give `X = f(a)`.
 * Where they do not line up, as when a long text was cut, it gives the whole answer. A variable that has only
 * changed its name, as it does on entering a clause, is left out.
 */
export function bindingsBetween(goal: string, answer: string): string {
  const wanted = goal.match(TOKEN) ?? [];
  const found = [...answer.matchAll(TOKEN)];
  const bindings = new Set<string>();
  let next = 0;
  for (const [index, token] of wanted.entries()) {
    const start = found[next]?.index;
    if (!isVariable(token)) {
      if (found[next++]?.[0] !== token) return answer;
      continue;
    }
    for (let depth = 0; next < found.length; next++) {
      const part = found[next]?.[0] ?? '';
      if (depth === 0 && part === wanted[index + 1]) break;
      depth += Number(OPENING.includes(part)) - Number(CLOSING.includes(part));
    }
    const value = answer.slice(start, found[next]?.index).trim();
    if (!/^[\p{Lu}_][\p{L}\p{N}_]*$/u.test(value)) bindings.add(`${token} = ${value}`);
  }
  return next === found.length ? [...bindings].join(', ') : answer;
}
