// The whole program of a user: it builds one formulation, asks its questions, and prints the answers as JSON.
// Its arguments are a case's name, or a number of cities and the seconds for their tour, if those are limited.
import { count, solve } from "@melocoton/solver";
import { targets } from "./cases.js";
import { distances, salesman } from "./routes.js";

const [name, seconds] = process.argv.slice(2);
if (name in targets) {
  const { formulation, fix } = targets[name].make();
  const problem = formulation();
  const { cost, optimal } = solve(problem, { fix });
  const optima = targets[name].counts ? Number(count(problem, { fix }).count) : undefined;
  console.log(JSON.stringify({ cost, optimal, count: optima }));
} else {
  const answer = solve(salesman(distances(Number(name))), seconds ? { within: Number(seconds) } : {});
  console.log(JSON.stringify({ ...answer, solution: [...answer.solution] }));
}
