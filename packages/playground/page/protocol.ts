// The messages between the page and a worker.
import type { Limits } from "@melocoton/core";
import type { Recipe } from "./recipe.js";
import type { Report } from "./report.js";
import type { questions } from "./worker/questions.js";

/** The name of something that a worker can be asked. */
export type Question = keyof typeof questions;

/** What a question is asked with. */
export type Input<Name extends Question> = Parameters<(typeof questions)[Name]>[1];

/** What a question is answered with. */
export type Output<Name extends Question> = Awaited<ReturnType<(typeof questions)[Name]>>;

/** A question about a problem. */
export interface Request<Name extends Question = Question> {
  readonly question: Name;
  readonly input: Input<Name>;
  readonly recipe: Recipe;
  readonly limits: Limits;
}

/** A worker takes one request at a time, and can be asked to give it up. */
export type ToWorker = Request | "abort";

/** Any number of reports, and then an answer or a failure. */
export type FromWorker =
  | { readonly kind: "report"; readonly report: Report }
  | { readonly kind: "answer"; readonly output: unknown }
  | { readonly kind: "failure"; readonly message: string };
