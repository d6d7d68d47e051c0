import { expect, test } from '@playwright/test';
import { Pile } from '../../www/src/model/history';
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
