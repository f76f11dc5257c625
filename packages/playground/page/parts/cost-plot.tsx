import { dot, line, plot, ruleX, ruleY, type ScaleOptions, text } from "@observablehq/plot";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { TauRange } from "../tau-scale.js";
import { numberText } from "../text.js";
import type { CurvePoint } from "../worker/solving.js";
import { useWidth } from "./use-width.js";

interface CostPlotProps {
  readonly points: readonly CurvePoint[];
  readonly range: TauRange;
  readonly isMaximum: boolean;
  /** The slider's τ, and the cost there once it is known. */
  readonly here: CurvePoint;
  readonly optimum?: number;
  readonly certified?: number;
}

/** Readies a plot for the page, whose policy forbids inline style sheets, and whose own has the few rules that matter. */
export function forPage(svg: Element): Element {
  svg.querySelector("style")?.remove();
  svg.setAttribute("role", "img");
  return svg;
}

/** The vertical axis of a plot of costs. */
export function costAxis(least: number, most: number): ScaleOptions {
  return { domain: [least, most], label: "cost", grid: true, ticks: 5, tickFormat: (cost: number) => numberText(cost) };
}

function tickText(tau: number): string {
  return tau >= 1e-3 && tau < 1e5 ? String(tau) : tau.toExponential(0).replace("+", "");
}

function chart({ points, range, isMaximum, here, optimum, certified }: CostPlotProps, width: number): Element {
  const [low, high] = range;
  const inRange = (tau = 0): number[] => (tau >= low && tau <= high ? [tau] : []);
  const costs = [...points, here, { cost: optimum }].flatMap(({ cost }) => cost ?? []);
  const [least, most] = [Math.min(...costs), Math.max(...costs)];
  const room = 0.16 * (most - least || Math.abs(most) || 1);
  const best = optimum === undefined ? [] : [optimum];
  const decades = Math.round(Math.log10(high) - Math.log10(low));
  const stride = Math.ceil(decades / (width / 70));
  const isLate = certified !== undefined && Math.log(certified / low) > 0.55 * Math.log(high / low);
  const places = Math.max(0, Math.ceil(-Math.log10(room)));
  const tickLength = Math.min(16, 1 + Math.max(-least, most).toFixed(Math.min(places, 16)).length);
  // The line passes through the slider's point too, which may lie on a step between two of its own.
  const path = [...points, ...(here.cost !== undefined && inRange(here.tau).length > 0 ? [here] : [])];
  path.sort((one, other) => one.tau - other.tau);
  const halo = { stroke: "var(--card)", strokeWidth: 4 };
  const svg = plot({
    width,
    height: 220,
    marginLeft: 18 + 7.5 * tickLength,
    marginTop: 22,
    marginBottom: 34,
    ariaLabel: "The cost that the method finds, against τ",
    x: {
      type: "log",
      domain: range,
      label: "τ",
      ticks: Array.from({ length: Math.floor(decades / stride) + 1 }, (_, at) =>
        Number((low * 10 ** (at * stride)).toPrecision(1)),
      ),
      tickFormat: tickText,
    },
    y: costAxis(least - room, most + room),
    marks: [
      ruleY(best, { stroke: "var(--good)", strokeDasharray: "5 4", strokeWidth: 1.5 }),
      ruleX(inRange(certified), { stroke: "var(--certain)", strokeDasharray: "2 3", strokeWidth: 1.5 }),
      ruleX(inRange(here.tau), { stroke: "currentColor", strokeOpacity: 0.35 }),
      line(path, { x: "tau", y: "cost", stroke: "var(--heat)", strokeWidth: 2.5 }),
      text(
        points.filter(({ failure }) => failure),
        { x: "tau", text: () => "×", frameAnchor: "bottom", fill: "var(--bad)" },
      ),
      text(best, {
        y: (cost) => cost,
        text: (cost) => `optimum ${numberText(cost, Math.abs(cost) < 1e5 ? 7 : 15)}`,
        frameAnchor: "left",
        dx: 6,
        dy: isMaximum ? -10 : 10,
        fill: "var(--good)",
        ...halo,
      }),
      text(inRange(certified), {
        x: (tau) => tau,
        text: (tau) => `certified τ ${tau}`,
        frameAnchor: "top",
        textAnchor: isLate ? "end" : "start",
        dx: isLate ? -5 : 5,
        dy: -4,
        fill: "var(--certain)",
        ...halo,
      }),
      dot(here.cost === undefined ? [] : inRange(here.tau), {
        x: (tau) => tau,
        y: () => here.cost,
        r: 5.5,
        fill: "currentColor",
        stroke: "var(--card)",
      }),
    ],
  });
  return forPage(svg);
}

/** The method's cost against τ, with the optimum, the certified τ and the slider's τ. */
export function CostPlot(props: CostPlotProps): JSX.Element {
  const { points, range, here, optimum, certified } = props;
  const [holder, width] = useWidth();
  useLayoutEffect(() => {
    const hasCosts = points.some(({ cost }) => cost !== undefined);
    holder.current?.replaceChildren(...(width > 0 && hasCosts ? [chart(props, width)] : []));
  }, [points, ...range, here.tau, here.cost, optimum, certified, width]);
  return <div class="plot" ref={holder} />;
}
