import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { InputError } from "./errors.js";

/** A repeatable source of uniform numbers in [0, 1). */
export function seededRandom(seed: number): () => number {
  if (!Number.isInteger(seed) || seed < 0 || seed > 0xffffffff) {
    throw new InputError(`seed must be a whole number from 0 to ${0xffffffff}, not ${seed}`);
  }
  const generator = xoroshiro128plus(seed | 0);
  // The generator takes the seed as its state unmixed, so that near seeds would start with near numbers.
  generator.jump();
  return () => uniformFloat64(generator);
}
