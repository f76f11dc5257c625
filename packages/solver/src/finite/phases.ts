import type { Complex, Semiring } from "@melocoton/core";
import { dimAt, seededRandom } from "@melocoton/core/internal";
import type { Problem } from "@melocoton/networks";

/** cos(2π·turns), exact at the quarter turns, where phases are meant to cancel. */
function cosine(turns: number): number {
  return Number.isInteger(4 * turns) ? [1, 0, -1, 0][(4 * turns + 4) % 4] : Math.cos(2 * Math.PI * turns);
}

/** The entries of the + nodes under the Humbucker: exp(2πi·k / D), each turned by up to `jitter` turns. */
export function humbuckerPhases<T>(
  { n, dims }: Problem,
  semiring: Semiring<T>,
  jitter: number,
  seed: number,
): (site: number, value: number) => T {
  const random = seededRandom(seed);
  const shifts = Array.from({ length: jitter > 0 ? n : 0 }, (_, site) =>
    Array.from({ length: dimAt(dims, site) }, () => jitter * (2 * random() - 1)),
  );
  const part = (weight: number): unknown =>
    ((semiring.fromWeight as (weight: number) => T)(weight) as Complex<unknown>).re;
  let current = -1;
  let phases: T[] = [];
  return (site, value) => {
    if (site !== current) {
      current = site;
      phases = Array.from({ length: dimAt(dims, site) }, (_, k) => {
        const turns = k / dimAt(dims, site) + (shifts[site]?.[k] ?? 0);
        return { re: part(cosine(turns)), im: part(cosine(turns - 0.25)) } as T;
      });
    }
    return phases[value];
  };
}
