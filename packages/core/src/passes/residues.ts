import type { EngineOptions } from "../deciding/choose.js";
import type { Program } from "../deciding/program.js";
import { prepareBySize } from "../measured/prepare.js";
import type { PackedNetwork } from "../packed/network.js";
import { runValue } from "../running/assemble.js";
import { type Counted, tally } from "../semirings/counting.js";
import { asPartOf, type Work } from "../support/work.js";

/** The largest primes that the tally kernel can take, until their product has `bits` bits. */
function primesFor(bits: number): number[] {
  const primes: number[] = [];
  for (let candidate = 2 ** 21 - 1, covered = 0; covered < bits; candidate -= 2) {
    let divisor = 3;
    while (divisor * divisor <= candidate && candidate % divisor !== 0) divisor += 2;
    if (divisor * divisor <= candidate) continue;
    primes.push(candidate);
    covered += Math.log2(candidate);
  }
  return primes;
}

/** The inverse modulo a prime, by Fermat's little theorem. */
function inverse(value: bigint, prime: bigint): bigint {
  let result = 1n;
  for (let base = value % prime, power = prime - 2n; power > 0n; power >>= 1n, base = (base * base) % prime) {
    if (power & 1n) result = (result * base) % prime;
  }
  return result;
}

/** The leading bits that a rounded tally is sure to have right. Each term of each step, and each slice, rounds once. */
function trustedBitsOf({ tree, slices }: Program): number {
  const { log2StepCosts, log2Entries } = tree;
  const roundings = log2StepCosts.reduce(
    (sum, cost, step) => sum + 2 ** (cost - log2Entries[tree.inputs + step]),
    slices,
  );
  return Math.max(0, Math.floor(51 - Math.log2(roundings)));
}

/**
 * Exact counts on the kernels. A tally in doubles is exact below 2^53 and gives the size of larger counts; tallies
 * modulo a few primes then fix their digits, by the Chinese remainder theorem. Returns `undefined` for counts past the
 * range of a double.
 */
export function* countByResidues(
  network: PackedNetwork,
  costScale: number | undefined,
  options: EngineOptions,
): Work<Counted[] | undefined> {
  const contraction = yield* prepareBySize(network, tally(0), "value", options);
  const tallies = function* (modulus: number): Work<Counted<number>[]> {
    return Array.from((yield* runValue({ ...contraction, semiring: { ...tally(modulus), costScale } })).data);
  };
  const rounded = yield* tallies(0);
  const largest = rounded.reduce((most, { count }) => Math.max(most, count), 0);
  if (!(largest < Infinity)) return undefined;
  if (largest < 2 ** 53) return rounded.map(({ cost, count }) => ({ cost, count: BigInt(count) }));

  const trustedBits = trustedBitsOf(contraction.program);
  // Each count is built up from a lower bound, and lies within the product of the primes above it.
  const counts = rounded.map(({ count }) => BigInt(count) - (BigInt(count) >> BigInt(trustedBits)));
  const primes = primesFor(Math.log2(largest) - trustedBits + 2);
  let product = 1n;
  for (const [done, modulus] of primes.entries()) {
    const residues = yield* asPartOf(tallies(modulus), "decoding", done / primes.length, (done + 1) / primes.length);
    const prime = BigInt(modulus);
    const factor = inverse(product, prime);
    residues.forEach(({ count }, at) => {
      const shortfall = (((BigInt(count) - counts[at]) % prime) + prime) % prime;
      counts[at] += product * ((shortfall * factor) % prime);
    });
    product *= prime;
  }
  return rounded.map(({ cost }, at) => ({ cost, count: counts[at] }));
}
