// Seeded random numbers. The same seed always gives the same sequence.

/** A number from 0 up to 1. */
export type Random = () => number;

/** A new seed from an old one and a number. The steps are MurmurHash3's finaliser. */
export function mix(seed: number, number: number): number {
  let hash = (Math.imul(seed, 31) + number + 0x9e3779b9) | 0;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return (hash ^ (hash >>> 16)) >>> 0;
}

export const mixAll = (seed: number, numbers: readonly number[]): number =>
  numbers.reduce(mix, seed);

/** The number at a given position in a seed's sequence. */
export const randomAt = (seed: number, place: number): number => mix(seed, place) / 2 ** 32;

export function seeded(seed: number): Random {
  let place = 0;
  return () => randomAt(seed, place++);
}

/** From `-reach` up to `reach`. */
export const deviate = (random: Random, reach: number): number => (random() * 2 - 1) * reach;

/** A whole number from `min` to `max`, both included. */
export const between = (random: Random, min: number, max: number): number =>
  min + Math.floor(random() * (max - min + 1));

export const pick = <Item>(random: Random, items: readonly Item[]): Item =>
  items[between(random, 0, items.length - 1)]!;
