import { expect, test } from 'vitest';
import { Table, views, withColumns } from '../../../src/core/kernel/memory';
import { Tally } from '../../../src/core/pictures/tally';
import { createSampler } from '../../../src/library';

const placeMegabytes = (count) => Array.from({ length: count }, () => new Table(new ArrayBuffer(2 ** 20)).address());

test('tables take no more room once there are many', () => {
  placeMegabytes(20);
  const size = views().bytes.length;
  placeMegabytes(100);
  expect(views().bytes.length).toBe(size);
});

test('a sampler and a tally go on where they were after their tables are dropped', () => {
  const [interrupted, calm] = [0, 1].map(() => createSampler('x ~ density exp(-x^4)', { seed: 1, layers: 64 }));
  const tally = new Tally([0], { scale: { kind: 'linear' }, from: -1, to: 1 });
  const values = Array.from({ length: 3 }, () => {
    tally.add(Float64Array.of(-1, 1, 2));
    placeMegabytes(20);
    return [...interrupted.fill(new Float64Array(3000))];
  });
  expect(values.flat()).toEqual([...calm.fill(new Float64Array(9000))]);
  expect(tally.countsBetween([0])).toEqual([3, 6]);
});

test('columns are given back when their work fails', () => {
  const first = withColumns(2, (columns) => columns);
  expect(() => withColumns(2, () => JSON.parse('{'))).toThrow();
  expect(withColumns(2, (columns) => columns)).toEqual(first);
});

test('samplers that take turns do not disturb each other', () => {
  const make = () =>
    ['x ~ Normal()', 'a ~ Uniform(1, 2); k ~ Poisson(a)'].map((text) => createSampler(text, { seed: 2 }));
  const samplers = make();
  const inTurn = Array.from({ length: 5000 }, () => samplers.map((sampler) => sampler.next()));
  make().forEach((sampler, j) => expect(sampler.fill(new Array(5000))).toEqual(inTurn.map((pair) => pair[j])));
});
