import type { Highs } from "../peers.js";
import { range } from "./case.js";

/** The length of the shortest round trip, by an integer program that gains a cut for each subtour of its solution. */
export function shortestTour(highs: Highs, distance: readonly number[][]): number {
  const cities = range(distance.length);
  const roads = cities.flatMap((from) => range(from).map((to) => ({ from, to, name: `x${from}_${to}` })));
  const sum = (some: typeof roads): string => some.map(({ name }) => name).join("\n + ");
  const rows = cities.map((city) => `${sum(roads.filter(({ from, to }) => from === city || to === city))} = 2`);
  const objective = roads.map(({ from, to, name }) => `${distance[from][to]} ${name}`).join("\n + ");
  for (;;) {
    const model = ["Minimize", objective, "Subject To", ...rows, "Binary", ...roads.map(({ name }) => name), "End"];
    const { ObjectiveValue, Columns } = highs.solve(model.join("\n"), { mip_rel_gap: 0 });
    let tourOf = cities;
    for (const { from, to } of roads.filter(({ name }) => Columns[name].Primal > 0.5))
      tourOf = tourOf.map((tour, _, before) => (tour === before[from] ? before[to] : tour));
    if (new Set(tourOf).size === 1) return Math.round(ObjectiveValue);
    for (const tour of new Set(tourOf)) {
      const inside = roads.filter(({ from, to }) => tourOf[from] === tour && tourOf[to] === tour);
      rows.push(`${sum(inside)} <= ${tourOf.filter((own) => own === tour).length - 1}`);
    }
  }
}
