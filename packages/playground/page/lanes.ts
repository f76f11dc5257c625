import { Lane } from "./lane.js";
import type { Question } from "./protocol.js";

function startWorker(): Worker {
  return new Worker(new URL("worker/main.js", document.baseURI), { type: "module" });
}

const [desk, exact, weighing, method] = Array.from({ length: 4 }, () => new Lane(startWorker));

/** The worker for each question. They are spread so that slow work never holds up the editor or the slider. */
export const laneOf: Readonly<Record<Question, Lane>> = {
  describe: desk,
  names: desk,
  values: desk,
  weights: desk,
  picture: desk,
  problemFile: desk,
  problemText: desk,
  resultFile: desk,
  solve: exact,
  count: exact,
  certify: exact,
  curve: exact,
  marginals: weighing,
  marginalsFile: weighing,
  solveAt: method,
};

/** Stops every worker that is busy. */
export function cancelAll(): void {
  for (const lane of new Set(Object.values(laneOf))) lane.cancel();
}
