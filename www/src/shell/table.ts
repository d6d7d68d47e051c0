/**
 * The values in an answer's text, by variable. The engine has written them with the program's own operators,
 * one to a line; variables that are bound together read `X = Y, Y = 1`.
 */
export function bindingsOf(answer: string): Map<string, string> {
  const values = new Map<string, string>();
  for (const line of answer.split(',\n').reverse()) {
    const [, aliases = '', name, value = ''] =
      /^((?:\S+ = [\p{Lu}_][\p{L}\p{N}_]*, )*)(\S+) = (.*)$/su.exec(line) ?? [];
    if (name === undefined) continue;
    const names = [...aliases.matchAll(/(\S+) = /g)].map(([, alias = '']) => alias);
    for (const variable of [...names, name].reverse()) values.set(variable, values.get(value) ?? value);
  }
  return new Map([...values].reverse());
}
