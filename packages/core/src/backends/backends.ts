import { checkChoice } from "../support/checks.js";
import { InputError } from "../support/errors.js";
import type { Backend, Magnitudes, NumberType } from "./backend.js";
import { nativeAddon } from "./native/addon.js";
import { nativeBackend } from "./native/native.js";
import { plain } from "./plain.js";
import { hasKernels } from "./wasm/kernels.js";
import { wasm } from "./wasm/wasm.js";

let native: Backend | undefined;

/** The back ends, the quickest first. Each is `undefined` where this runtime cannot start it. */
export const backends: Readonly<Record<Backend["name"], () => Backend | undefined>> = {
  native() {
    const addon = nativeAddon();
    native ??= addon ? nativeBackend(addon, afterNative) : undefined;
    return native;
  },
  wasm: () => (hasKernels() ? wasm : undefined),
  plain: () => plain,
};

function afterNative(): Backend {
  return backends.wasm() ?? plain;
}

const names = Object.keys(backends) as Backend["name"][];

/**
 * The back end that `MELOCOTON_KERNELS` names, or else the quickest one that starts. A `type` of number that it lacks goes
 * to the next.
 */
export function currentBackend(type?: NumberType): Backend {
  const wanted = globalThis.process?.env?.MELOCOTON_KERNELS as Backend["name"] | undefined;
  for (const name of wanted ? [checkChoice(wanted, "MELOCOTON_KERNELS", names)] : names) {
    const backend = backends[name]();
    if (backend) return type && !backend.rates[type] ? afterNative() : backend;
  }
  throw new InputError(`MELOCOTON_KERNELS: the back end ${wanted} cannot start here; unset it to use one that can`);
}

/** Measures numbers in one pass at the speed of memory, leaving out `Infinity` if it is allowed. */
export function magnitudes(values: Float64Array, allowInfinity: boolean): Magnitudes {
  // A short list does not repay starting a back end.
  return (values.length < 4096 ? plain : currentBackend()).magnitudes(values, allowInfinity ? Infinity : 0);
}
