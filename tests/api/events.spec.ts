import { readFileSync } from 'node:fs';
import { expect, test } from './fixtures';

const rust = readFileSync('engine/src/events.rs', 'utf8').replace(/^\s*(\/\/|#\[).*$/gm, '');
const typescript = readFileSync('web/src/events.ts', 'utf8').replace(/\/\*\*.*?\*\//gs, '');

const bodyOf = (source: string, opening: string) => source.split(`${opening} {`)[1]?.split('\n}')[0] ?? '';
const fieldsOf = (body = '') => Array.from(body.matchAll(/(\w+)\??:/g), ([, name]) => name);
const snakeCase = (name = '') => name.replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase();

test('the type TraceEvent has the kinds and fields that the engine emits', () => {
  const variants = bodyOf(rust, 'enum EventKind').matchAll(/(\w+)(?: \{(.*?)\})?,/gs);
  const members = typescript.matchAll(/kind: '(\w+)'(.*?)\}/gs);
  const emitted = Object.fromEntries(
    Array.from(variants, ([, name, body]) => [snakeCase(name), fieldsOf(body)]),
  );
  const declared = Object.fromEntries(Array.from(members, ([, kind = '', body]) => [kind, fieldsOf(body)]));
  expect(emitted).toHaveProperty('run_in_place', ['conjunction', 'slot']);
  expect(declared).toEqual(emitted);
});

test("the types Gauges and Stats have the engine's fields", async ({ page }) => {
  const [gauges, stats] = await page.evaluate(async () => {
    let fields: string[][] = [];
    const onGauges = ([gauges]: object[], stats: object) => (fields = [gauges ?? {}, stats].map(Object.keys));
    await texts((await load('', { lockstep: 1 })).query('true', { onGauges }));
    return fields;
  });
  expect(fieldsOf(bodyOf(typescript, 'interface Gauges'))).toEqual(gauges);
  expect(fieldsOf(bodyOf(typescript, 'interface Stats'))).toEqual(stats);
});
