import { seededRandom } from "@melocoton/core/internal";
import { formulate, jointCosts, type Layer, layer, ownCosts, variables } from "@melocoton/networks";
import { type Case, range } from "./case.js";

/** The least total of `costs[variable][value]`, depth first. `allows` judges the values so far, the last being new. */
function cheapest(costs: readonly number[][], allows: (values: readonly number[]) => boolean): number {
  const least = costs.map((row) => Math.min(...row));
  const orders = costs.map((row) => range(row.length).sort((a, b) => row[a] - row[b]));
  const values: number[] = [];
  const search = (spare: number): boolean => {
    const at = values.length;
    if (at === costs.length) return true;
    return orders[at].some((value) => {
      const left = spare - costs[at][value] + least[at];
      if (left < 0) return false;
      values.push(value);
      const found = allows(values) && search(left);
      values.pop();
      return found;
    });
  };
  let spare = 0;
  while (!search(spare)) spare++;
  return least.reduce((a, b) => a + b, spare);
}

/**
 * Machines that each take one of 10 tasks, under rules "if these machines take these tasks, that one takes that task".
 * Conditions favour quick tasks, so that the rules bite.
 */
export function rules(machines: number, count: number, form: "tables" | "layers"): Case {
  const random = seededRandom(3);
  const pick = (size: number): number => Math.floor(random() * size);
  const times = range(machines).map(() => range(10).map(() => 1 + pick(20)));
  const quickest = times.map((row) => range(10).sort((a, b) => row[a] - row[b]));
  const list = range(count).map(() => {
    const scope = new Set<number>();
    for (const size = 2 + pick(3); scope.size < size; ) scope.add(pick(machines));
    const over = [...scope];
    return { over, tasks: over.map((machine, at) => quickest[machine][pick(at < over.length - 1 ? 6 : 10)]) };
  });
  const breaks = (tasks: readonly number[], taken: readonly number[]): boolean =>
    tasks.every((task, at) => (taken[at] === task) === at < tasks.length - 1);
  const x = variables("machine", machines, 10);
  const layerOf = ({ over, tasks }: (typeof list)[number], number: number): Layer => {
    const scope = over.map((machine) => x[machine]);
    if (form === "tables") return jointCosts(scope, (...taken) => (breaks(tasks, taken) ? Infinity : 0));
    return layer({
      name: `rule ${number}`,
      over: scope,
      start: true,
      step: (holds, task, at) =>
        holds && at === tasks.length - 1 && task !== tasks[at] ? undefined : { signal: holds && task === tasks[at] },
    });
  };
  /** Each machine takes the first task that is left to it. A rule that this breaks is mended in each possible way. */
  const byMending = (left: readonly number[][], ceiling: number): number => {
    const cost = left.reduce((sum, own, machine) => sum + (times[machine][own[0]] ?? Infinity), 0);
    if (cost >= ceiling) return ceiling;
    const broken = list.find(({ over, tasks }) =>
      breaks(
        tasks,
        over.map((machine) => left[machine][0]),
      ),
    );
    if (!broken) return cost;
    let [best, held] = [ceiling, left];
    for (const [at, machine] of broken.over.entries()) {
      const isTask = (task: number): boolean => task === broken.tasks[at];
      const failing = held.with(
        machine,
        held[machine].filter((task) => !isTask(task)),
      );
      held = held.with(machine, held[machine].filter(isTask));
      best = byMending(at < broken.over.length - 1 ? failing : held, best);
    }
    return best;
  };
  const byHand = (): { cost: number } => {
    for (let ceiling = 1; ; ceiling += 4) {
      const cost = byMending(quickest, ceiling);
      if (cost < ceiling) return { cost };
    }
  };
  return {
    formulation: () =>
      formulate({ variables: x, layers: [ownCosts(x, (task, at) => times[at][task]), ...list.map(layerOf)] }),
    byHand,
  };
}

/** Items into bins with 5% to spare, at a cost for each item and bin. Each bin is a layer whose signal is its load. */
export function bins(items: number, count: number): Case {
  const random = seededRandom(4);
  const sizes = range(items).map(() => 5 + Math.floor(26 * random()));
  const costs = sizes.map(() => range(count).map(() => 1 + Math.floor(20 * random())));
  const capacity = Math.ceil((1.05 * sizes.reduce((a, b) => a + b)) / count);
  const x = variables("item", items, count);
  const binLayer = (bin: number): Layer =>
    layer({
      name: `bin ${bin}`,
      over: x,
      start: 0,
      step: (load, chosen, item) => {
        const signal = load + (chosen === bin ? sizes[item] : 0);
        return signal > capacity ? undefined : { signal };
      },
    });
  return {
    formulation: () =>
      formulate({
        variables: x,
        layers: [ownCosts(x, (bin, item) => costs[item][bin]), ...range(count).map(binLayer)],
      }),
    byHand: () => ({
      cost: cheapest(
        costs,
        (values) => values.reduce((load, bin, item) => load + (bin === values.at(-1) ? sizes[item] : 0), 0) <= capacity,
      ),
    }),
  };
}
