import { line, plot } from "@observablehq/plot";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { numberText } from "../text.js";
import type { SearchPoint } from "../worker/searching.js";
import { costAxis, forPage } from "./cost-plot.js";
import { useWidth } from "./use-width.js";

function chart(points: readonly SearchPoint[], width: number): Element {
  // The first bounds are far off, and would leave no room to see the gap close.
  const late = points.slice(points.length >> 2).flatMap(({ cost, bound }) => [cost ?? [], bound ?? []].flat());
  const [least, most] = [Math.min(...late), Math.max(...late)];
  const room = 0.1 * (most - least || Math.abs(most) || 1);
  const steps = (y: "cost" | "bound", stroke: string): ReturnType<typeof line> =>
    line(points, { x: "seconds", y, stroke, strokeWidth: 2.5, curve: "step-after", clip: true });
  return forPage(
    plot({
      width,
      height: 220,
      marginLeft: 18 + 7.5 * numberText(-Math.max(-least, most), 7).length,
      marginTop: 22,
      marginBottom: 34,
      ariaLabel: "The best cost and the bound, against the time of the search",
      x: { label: "seconds", zero: true },
      y: costAxis(least - room, most + room),
      marks: [steps("bound", "var(--certain)"), steps("cost", "var(--heat)")],
    }),
  );
}

/** The best cost and the bound as they close. The optimum lies between the two lines. */
export function SearchPlot({ points }: { points: readonly SearchPoint[] }): JSX.Element {
  const [holder, width] = useWidth();
  useLayoutEffect(() => {
    holder.current?.replaceChildren(...(width > 0 ? [chart(points, width)] : []));
  }, [points, width]);
  const { cost, bound } = points[points.length - 1];
  return (
    <div id="search">
      <div class="plot" ref={holder} />
      <p class="quiet legend">
        <span class="best">best cost {cost === undefined ? "not found yet" : numberText(cost, 10)}</span>
        <span class="bound">bound {bound === undefined ? "not known yet" : numberText(bound, 10)}</span>
      </p>
    </div>
  );
}
