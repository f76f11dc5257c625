import type { Progress } from "@melocoton/core";

/** Work that ends sooner than this shows no bar. */
const quietMilliseconds = 400;

/** A search's cost and bound, short enough for the line. */
function figuresOf({ cost, bound }: Progress): string {
  const figure = (name: string, value: number | undefined): string =>
    value === undefined ? "" : `  ${name} ${Number(value.toPrecision(9))}`;
  return figure("cost", cost) + figure("bound", bound);
}

/** Runs work with a progress bar on standard error, if that is a terminal. The bar is gone afterwards. */
export async function withProgress<T>(
  run: (onProgress: ((progress: Progress) => void) | undefined) => T | Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY) return run(undefined);
  const { default: bars } = await import("cli-progress");
  const bar = new bars.SingleBar(
    {
      format: "{phase} {bar} {percentage}% {duration_formatted}{figures}",
      barsize: 20,
      stream: process.stderr,
      clearOnComplete: true,
      // Otherwise line wrapping is switched off, and stays off after Ctrl-C.
      linewrap: true,
    },
    bars.Presets.shades_classic,
  );
  const start = performance.now();
  try {
    return await run((progress) => {
      if (!bar.isActive && performance.now() - start <= quietMilliseconds) return;
      const payload = { phase: progress.phase.padEnd(11), figures: figuresOf(progress) };
      if (bar.isActive) bar.update(progress.fraction, payload);
      else bar.start(1, progress.fraction, payload);
    });
  } finally {
    bar.stop();
  }
}
