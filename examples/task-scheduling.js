// Each machine takes one task, in the least total time, under rules "if these machines take these tasks, then that
// machine takes that one" (arXiv:2311.10433). A rule's signal says whether its conditions have held so far.
import { formulate, layer, ownCosts, variables } from "melocoton/networks";
import { solve } from "melocoton/solver";

export const times = [
  [4, 7, 9],
  [6, 3, 8],
  [5, 9, 2],
  [3, 4, 6],
  [8, 2, 5],
];
// Pairs of a machine and a task. The last follows from the others.
export const rules = ["0:0 1:1 2:0", "2:2 4:1 3:2", "3:0 4:2", "1:1 3:1 0:1", "2:0 3:2 1:2"].map((rule) =>
  rule.split(" ").map((pair) => pair.split(":").map(Number)),
);

const machines = variables("machine", times.length, 3);
const ruleLayer = (rule, number) =>
  layer({
    name: `rule ${number}`,
    over: rule.map(([machine]) => machines[machine]),
    start: true,
    step: (holds, task, at) => {
      const matches = task === rule[at][1];
      return holds && !matches && at === rule.length - 1 ? undefined : { signal: holds && matches };
    },
  });
const layers = [ownCosts(machines, (task, machine) => times[machine][task]), ...rules.map(ruleLayer)];

const { cost, solution } = solve(formulate({ variables: machines, layers }));
export const answer = { time: cost, tasks: [...solution] };
console.log(answer);
