/** No variable has this name. */
export const RESIDUAL_GOALS = 'provided that';

/**
 * The values in an answer's text, by variable, and its residual goals. The engine has written them with the program's
 * own operators, one to a line; variables that are bound together read `X = Y, Y = 1`.
 */
export function bindingsOf(answer: string): Map<string, string> {
  const values = new Map<string, string>();
  const goals: string[] = [];
  for (const line of answer.split(',\n').reverse()) {
    const [, aliases = '', name, value = ''] =
      /^((?:\S+ = [\p{Lu}_][\p{L}\p{N}_]*, )*)([\p{Lu}_][\p{L}\p{N}_]*) = (.*)$/su.exec(line) ?? [];
    if (name === undefined) {
      if (line !== 'true') goals.unshift(line);
      continue;
    }
    const names = [...aliases.matchAll(/(\S+) = /g)].map(([, alias = '']) => alias);
    for (const variable of [...names, name].reverse()) values.set(variable, values.get(value) ?? value);
  }
  const row = new Map([...values].reverse());
  return goals.length ? row.set(RESIDUAL_GOALS, goals.join(', ')) : row;
}
