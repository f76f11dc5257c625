// The quickest way when a road's time depends on when it is entered. The signal is the place and the clock.
import { formulate, layer, variables } from "melocoton/networks";
import { solve } from "melocoton/solver";

export const roads = {
  home: { bridge: 10, mill: 14 },
  bridge: { square: 10, mill: 6 },
  mill: { square: 15, park: 12 },
  square: { work: 8, park: 5 },
  park: { work: 13 },
  work: { work: 0 },
};
// From minute 15 to minute 40, the roads out of the square take three times as long.
export const minutes = (from, to, clock) => roads[from][to] * (from === "square" && clock >= 15 && clock < 40 ? 3 : 1);

const stops = variables("stop", 5, Object.keys(roads));
const trip = layer({
  name: "trip",
  over: stops,
  start: { place: "home", clock: 0 },
  values: ({ place }) => Object.keys(roads[place]),
  step: ({ place, clock }, next) => {
    const cost = minutes(place, next, clock);
    return { signal: { place: next, clock: clock + cost }, cost };
  },
  end: ({ place }) => place === "work",
});
const commute = formulate({ variables: stops, layers: [trip] });

const { cost, solution } = solve(commute);
export const answer = { minutes: cost, route: [...new Set(["home", ...commute.read(solution)(stops)])] };
console.log(answer);
