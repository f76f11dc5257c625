// The worker: it answers the page's requests, one at a time.
import type { FromWorker, Request, ToWorker } from "../protocol.js";
import type { Report } from "../report.js";
import type { Context } from "./context.js";
import { load } from "./load.js";
import { questions } from "./questions.js";
import { failureText } from "./wording.js";

const reportMilliseconds = 100;

let controller = new AbortController();

function send(message: FromWorker, transfer: Transferable[] = []): void {
  postMessage(message, { transfer });
}

async function answer({ question, input, recipe, limits }: Request, signal: AbortSignal): Promise<void> {
  let lastReport = performance.now();
  const report = (progress: Report): void => {
    if (performance.now() - lastReport < reportMilliseconds) return;
    lastReport = performance.now();
    send({ kind: "report", report: progress });
  };
  try {
    const loaded = await load(recipe, () => send({ kind: "report", report: { phase: "reading", fraction: 0 } }));
    const context: Context = { ...loaded, report, options: { ...limits, signal, onProgress: report } };
    const output = await questions[question](context, input as never);
    const arrays = Object.values(output).filter((field) => ArrayBuffer.isView(field));
    send(
      { kind: "answer", output },
      arrays.map(({ buffer }) => buffer as ArrayBuffer),
    );
  } catch (error) {
    send({ kind: "failure", message: failureText(error) });
  }
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if (data === "abort") controller.abort();
  else {
    controller = new AbortController();
    void answer(data, controller.signal);
  }
});
