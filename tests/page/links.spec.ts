// Fuzzes the link decoder: whatever it is given, it returns a well-formed program or refuses in words.

import { expect, test } from '@playwright/test';
import { decodeLink, encodeLink, type Shared } from '../../www/src/store/links';
import { DEFAULT_SETTINGS, FormatError } from '../../www/src/store/settings';
import { seeded } from './random';

const SHARED: Shared = {
  name: 'naïve 😀',
  text: ':- consult(helper).\np(X) :- q(X) & r.\n'.repeat(5),
  files: [{ name: 'helper.pl', text: 'q(1).\n' }],
  query: 'p(X)',
  settings: DEFAULT_SETTINGS,
  moment: 12,
};
const ODD_VALUES = [
  null,
  undefined,
  true,
  -1,
  0.5,
  1e99,
  '',
  '..',
  'program.pl',
  [],
  [[]],
  [null],
  {},
  { length: 1e9 },
];

/** Returns whether the link was refused. What is accepted must survive another trip unchanged. */
function isRefused(fragment: string): boolean {
  let decoded;
  try {
    decoded = decodeLink(fragment);
  } catch (error) {
    if (error instanceof FormatError) return true;
    throw new Error(`${fragment} crashed the decoder`, { cause: error });
  }
  if (decoded) expect(decodeLink(encodeLink(decoded))).toEqual(decoded);
  return !decoded;
}

test('a link gives back what was put in', () => {
  expect(decodeLink(encodeLink(SHARED))).toEqual(SHARED);
});

test('a link that is cut short anywhere is refused', () => {
  const link = encodeLink(SHARED);
  const accepted = Array.from({ length: link.length }, (_, end) => link.slice(0, end)).filter(
    (cut) => !isRefused(cut),
  );
  expect(accepted).toEqual([]);
});

test('a link with changed characters is refused, or else is the same program', () => {
  const below = seeded(7);
  const link = encodeLink(SHARED);
  for (let trial = 0; trial < 2000; trial++) {
    let damaged = link;
    for (let change = below(3); change >= 0; change--) {
      const at = below(damaged.length);
      damaged =
        damaged.slice(0, at) +
        String.fromCharCode(32 + below(100)).repeat(below(2)) +
        damaged.slice(at + below(2));
    }
    if (!isRefused(damaged)) expect(decodeLink(damaged), damaged).toEqual(SHARED);
  }
});

test('a field of any shape is checked', () => {
  const variants = (value: unknown): unknown[] => {
    if (typeof value !== 'object' || value === null) return ODD_VALUES;
    const inner = Object.entries(value).flatMap(([key, field]) =>
      variants(field).map((variant) => Object.assign(structuredClone(value), { [key]: variant })),
    );
    return [...ODD_VALUES.filter((odd) => odd !== undefined), ...inner];
  };
  const links = variants(SHARED).map((variant) => encodeLink(variant as Shared));
  expect(links.filter(isRefused).length).toBeGreaterThan(0.7 * links.length);
});
