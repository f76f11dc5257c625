import { InputError } from "@melocoton/core";
import { checkChoice, show } from "@melocoton/core/internal";
import type { QuestionOptions } from "../options.js";
import type { Arithmetic } from "./arithmetic.js";

/** A way to read the solution off the network. The first three give the same answer, at different costs. */
export type Method = "recompute" | "reuse" | "backtrack" | "equation";

/** The options of `solve`. Without `tau`, the answer is the exact one of the limit τ → ∞. */
export interface SolveOptions extends QuestionOptions {
  /** Returns the best answer after at most this many seconds by the clock, with a `bound`. It stops early on a proof. */
  readonly within?: number;
  /**
   * Ends the time of `within` at once.
   * @internal
   */
  readonly finish?: AbortSignal;
  /** The imaginary time of the paper's method: an assignment weighs exp(−τ·cost), with the weights as given. */
  readonly tau?: number;
  /** Default: `"recompute"` for the aids that need it, `"reuse"` for a trace, and otherwise `"backtrack"`. */
  readonly method?: Method;
  /** Logarithms (the default), plain doubles, or `decimals(digits)` from `melocoton/solver/decimals`. */
  readonly arithmetic?: "log" | "float" | Arithmetic;
  /** Divides the weights by their Euclidean norm, so that one τ suits many problems. */
  readonly rescale?: boolean;
  /** Divides each tensor and each partial vector by its largest entry. */
  readonly normalize?: boolean;
  /** Scales the + nodes of each step by equations 30 and 31. Needs `"recompute"`. */
  readonly plusScaling?: boolean;
  /** Uses τ·N / (N − n) at step n. Needs `"recompute"`. */
  readonly schedule?: boolean;
  /** Opens each variable with the phases of equation 29, and compares moduli. Unsafe where optima tie. */
  readonly humbucker?: boolean;
  /** Adds a seeded random angle of up to this many turns, either way, to each Humbucker phase. */
  readonly jitter?: number;
  /** Returns the intermediate values. */
  readonly trace?: boolean;
}

const switches = ["rescale", "normalize", "plusScaling", "schedule", "humbucker"] as const;

/** The names of the options that only `solve` has. */
export const solveKeys: readonly string[] = [
  "within",
  "finish",
  "tau",
  "method",
  "arithmetic",
  ...switches,
  "jitter",
  "trace",
];

/** Checks the options against each other, and returns the method that they call for. */
export function methodOf(options: SolveOptions): Method {
  const { tau, arithmetic = "log", normalize, plusScaling, schedule, humbucker, jitter, trace } = options;
  for (const key of [...switches, "trace"] as const) checkChoice(options[key] ?? false, key, [true, false]);
  if (arithmetic !== "log" && arithmetic !== "float" && typeof arithmetic?.logOf !== "function") {
    throw new InputError(
      `arithmetic: expected "log", "float" or decimals(digits) from melocoton/solver/decimals, found ${show(arithmetic)}`,
    );
  }
  const { method = schedule || plusScaling ? "recompute" : trace ? "reuse" : "backtrack" } = options;
  checkChoice(method, "method", ["recompute", "reuse", "backtrack", "equation"]);
  if (jitter !== undefined && !(typeof jitter === "number" && jitter >= 0 && jitter <= 0.5)) {
    throw new InputError(`jitter: expected a share of a turn from 0 to 0.5, found ${show(jitter)}`);
  }
  const { within } = options;
  if (within !== undefined && !(typeof within === "number" && within > 0 && within < Infinity))
    throw new InputError(`within: expected a positive number of seconds, found ${show(within)}`);
  const aid = switches.find((key) => options[key]) ?? (arithmetic === "log" ? undefined : "arithmetic");
  const conflicts: [unknown, string][] = [
    [
      aid && tau === undefined,
      `${aid} needs a tau: the exact limit is computed in min-plus, with no weights to keep in range`,
    ],
    [
      within !== undefined && (tau !== undefined || method !== "backtrack" || trace),
      "within searches for the optimum, so it takes no tau, method or trace: the paper's methods have no answer until they end",
    ],
    [jitter !== undefined && !humbucker, "jitter disturbs the Humbucker phases, so it needs humbucker"],
    [
      schedule && method !== "recompute",
      `schedule needs the method recompute: ${method} would join a node at one tau to vectors stored at another, and no longer tend to the optimum`,
    ],
    [
      plusScaling && method !== "recompute",
      `plusScaling needs the method recompute: it changes every remaining + node at each step, and ${method} contracts them only once`,
    ],
    [
      plusScaling && normalize,
      "plusScaling steers by the sum of each half partial trace, which normalize erases; use one of them",
    ],
    [
      humbucker && method === "equation",
      "humbucker does not go with the method equation, which reads the sign of a real number",
    ],
  ];
  const conflict = conflicts.find(([applies]) => applies);
  if (conflict) throw new InputError(conflict[1]);
  return method;
}
