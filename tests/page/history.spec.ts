import { expect, test } from '@playwright/test';
import { listOf, withItem, type Few } from '../../www/src/model/few';
import { Pile } from '../../www/src/model/history';
import { count } from '../../www/src/model/numbers';
import { Stretches, type Activity } from '../../www/src/model/stretches';
import { Tracks, UNSET } from '../../www/src/model/tracks';
import { seeded } from './random';

test('a pile reads at every position as an array did at the time', () => {
  const below = seeded(1);
  const pile = new Pile<number>();
  const pictures: number[][] = [];
  const array: number[] = [];
  for (let at = 0; at < 600; at++) {
    // Several changes may share a position.
    for (let change = below(3); change > 0; change--) {
      const value = below(12);
      if (array.includes(value)) {
        array.splice(array.indexOf(value), 1);
        pile.remove(at, value);
      } else {
        const index = below(array.length + 1);
        pile.add(at, value, array[index]);
        array.splice(index === array.length ? 0 : index, 0, value);
      }
    }
    pictures.push([...array]);
  }
  expect(pictures.map((_, at) => pile.take(at, Infinity))).toEqual(pictures);
  expect(pictures.map((_, at) => pile.size(at))).toEqual(pictures.map((picture) => picture.length));
});

test('tracks that share their arrays read at every position as variables did at the time', () => {
  const below = seeded(2);
  const tracks = new Tracks(-1);
  const ids = [UNSET, UNSET, UNSET, UNSET, UNSET];
  const variables = ids.map(() => -1);
  const pictures: number[][] = [[...variables]];
  for (let at = 0; at < 9000; at++) {
    for (let change = below(4); change > 0; change--) {
      // The first changes most often, and the last never.
      const index = below(1 + below(4));
      variables[index] = below(50);
      ids[index] = tracks.set(ids[index] ?? UNSET, at, variables[index]);
    }
    pictures.push([...variables]);
  }
  expect(pictures.map((_, index) => ids.map((id) => tracks.get(id, index - 1)))).toEqual(pictures);
  expect(ids.map((id) => tracks.latest(id))).toEqual(variables);
});

test('an item can be in two lists, however long they grow', () => {
  interface Item {
    number: number;
    older: Item | null;
    olderEven: Item | null;
  }
  let all: Few<Item> = null;
  let even: Few<Item> = null;
  const numbers: number[] = [];
  for (let number = 0; number < 40; number++) {
    const item: Item = { number, older: null, olderEven: null };
    numbers.push(number);
    all = withItem(all, 'older', item);
    if (number % 2 === 0) even = withItem(even, 'olderEven', item);
    expect(listOf(all, 'older').map((item) => item.number)).toEqual(numbers);
    expect(listOf(even, 'olderEven').map((item) => item.number)).toEqual(
      numbers.filter((number) => number % 2 === 0),
    );
  }
});

test("an agent's stretches add up to its busy and repeated time, past 32 bits of microseconds", () => {
  const below = seeded(3);
  const stretches = new Stretches();
  const activities: Activity[] = ['idle', 'forward', 'backward'];
  const expected = new Map<number, { busy: number; repeated: number }>();
  let [time, busy, repeatedTime] = [0, 0, 0];
  for (let turn = 0; turn < 9000; turn++) {
    const activity = activities[below(3)] ?? 'idle';
    const repeated = activity !== 'idle' && below(2) === 0;
    stretches.add({ time, activity, subject: null, repeated });
    const length = below(3) * 1_000_000;
    time += length;
    busy += activity === 'idle' ? 0 : length;
    repeatedTime += repeated ? length : 0;
    expected.set(time, { busy, repeated: repeatedTime });
  }
  expect(time).toBeGreaterThan(2 ** 32);
  expect([...expected.keys()].map((time) => stretches.totals(time))).toEqual([...expected.values()]);
});

test('counts have commas between thousands', () => {
  const numbers = [0, 999, 999.5, 12_345, 123_456, 1_000_000, -123, -1234, 2 ** 53];
  expect(numbers.map(count)).toEqual(numbers.map((number) => Math.round(number).toLocaleString('en')));
});
