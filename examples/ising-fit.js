// Fits the fields and couplings of an Ising chain to samples, by gradient descent on their negative log-likelihood.
// That is their mean energy plus ln Z, and one call of `gradient` differentiates Z by every weight.
import { gradient } from "melocoton/core";
import { createProblem } from "melocoton/networks";
import { sample } from "melocoton/solver";

// A term [i, j, w] adds w·sᵢ·sⱼ to the energy, and [i, i, w] adds w·sᵢ.
const length = 8;
export const terms = Array.from({ length }, (_, i) => [
  [i, i, 0.4 * Math.cos(2 * i)],
  ...(i + 1 < length ? [[i, i + 1, 0.8 * Math.sin(i + 1)]] : []),
]).flat();
const samples = sample(createProblem({ type: "ising", n: length, terms }), { tau: 1, n: 20000, seed: 1 });

// The mean of sᵢ·sⱼ or sᵢ in the samples is all that the fit needs of them.
export const observed = terms.map(
  ([i, j]) => samples.reduce((sum, { solution: s }) => sum + (i === j ? s[i] : s[i] * s[j]), 0) / samples.length,
);

// What a term's weight is multiplied by, at the spins −1 and +1.
const signsOf = ([i, j]) => (i === j ? [-1, 1] : [1, -1, -1, 1]);

function nodeOf([i, j], w) {
  if (i === j) return { tensor: [-w, w], indices: [i], holds: "costs" };
  return {
    tensor: [
      [w, -w],
      [-w, w],
    ],
    indices: [i, j],
    holds: "costs",
  };
}

let weights = terms.map(() => 0);
for (let round = 0; round < 300; round++) {
  const { value: z, gradients } = gradient({ nodes: terms.map((term, at) => nodeOf(term, weights[at])) });
  weights = weights.map((weight, at) => {
    const slopeOfLogZ = signsOf(terms[at]).reduce((sum, sign, entry) => sum + sign * gradients[at].data[entry], 0) / z;
    return weight - 0.3 * (observed[at] + slopeOfLogZ);
  });
}

export const answer = weights;
console.table(
  terms.map(([i, j, weight], at) => ({ i, j, weight: +weight.toFixed(3), fitted: +weights[at].toFixed(3) })),
);
