import { LimitError } from "../../support/errors.js";
import { formatBytes } from "../../support/limits.js";
import { binary, type KernelName } from "./binary.generated.js";

/** A kernel takes addresses, counts and flags. Each is documented where it is defined, under `assembly/`. */
type Kernel = (...values: (number | boolean)[]) => number;

const pageBytes = 65536;

/** The first address that the kernels' own constants leave free. */
export const firstFreeAddress: number = pageBytes;

/** One instance of the kernels, with its memory. The views are replaced when the memory grows. */
export class Kernels {
  readonly run: Record<KernelName, Kernel>;
  doubles: Float64Array;
  integers: Int32Array;
  bytes: Uint8Array;
  private readonly memory: WebAssembly.Memory;

  constructor(module: WebAssembly.Module) {
    const { memory, ...run } = new WebAssembly.Instance(module).exports;
    this.run = run as Record<KernelName, Kernel>;
    this.memory = memory as WebAssembly.Memory;
    this.doubles = new Float64Array(this.memory.buffer);
    this.integers = new Int32Array(this.memory.buffer);
    this.bytes = new Uint8Array(this.memory.buffer);
  }

  /** Makes the addresses below `end` usable. Pages take up memory only once they are written. */
  reserve(end: number): void {
    const missing = end - this.doubles.byteLength;
    if (missing <= 0) return;
    try {
      this.memory.grow(Math.ceil(missing / pageBytes));
    } catch {
      throw new LimitError(`the runtime refused ${formatBytes(end)} of memory; set a lower budget`, "memory");
    }
    this.doubles = new Float64Array(this.memory.buffer);
    this.integers = new Int32Array(this.memory.buffer);
    this.bytes = new Uint8Array(this.memory.buffer);
  }

  /** Hands the instance on to the next user. */
  release(): void {
    idle = new WeakRef(this);
  }
}

let compiled: WebAssembly.Module | null | undefined;

/** Kept weakly: reusing its pages saves faulting them in again, but nothing should pin them. */
let idle: WeakRef<Kernels> | undefined;

/** A plain loop: every command that contracts runs this once, and a callback for each byte takes three times as long. */
function decodeBinary(): Uint8Array<ArrayBuffer> {
  const text = atob(binary);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** Whether this runtime can run the kernels. Where it cannot, plain JavaScript does the same work. */
export function hasKernels(): boolean {
  if (typeof WebAssembly === "undefined") return false;
  if (compiled === undefined) {
    try {
      compiled = new WebAssembly.Module(decodeBinary());
      new Kernels(compiled).release();
    } catch {
      // No SIMD, a content security policy that forbids WebAssembly, or too little address space for an instance.
      compiled = null;
    }
  }
  return compiled !== null;
}

/**
 * An instance for the caller alone, until it calls `release`. Needs `hasKernels()`. Each takes 10 GiB of address space,
 * so under a limit on that there may be none left.
 */
export function acquireKernels(): Kernels | undefined {
  const known = idle?.deref();
  idle = undefined;
  try {
    return known ?? new Kernels(compiled as WebAssembly.Module);
  } catch {
    return undefined;
  }
}
