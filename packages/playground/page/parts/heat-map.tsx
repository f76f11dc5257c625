import type { JSX } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { numberText, wholeText } from "../text.js";
import type { Heat } from "../worker/heat.js";
import type { OwnValues } from "../worker/weights.js";

interface HeatMapProps {
  readonly heat: Heat & { readonly own: OwnValues };
  /** The variable in the first column. */
  readonly first: number;
  readonly isSpin: boolean;
  /** The name of each column, where the columns are few. */
  readonly names?: readonly string[];
  /** An exact optimum, which is marked where the columns are few. */
  readonly optimum?: ArrayLike<number>;
}

const mostMarkedColumns = 64;

/** One pixel for each cell. Probability is opacity, so the same picture suits a light page and a dark one. */
function paint(canvas: HTMLCanvasElement, { columns, rows, cells }: Heat): void {
  const image = new ImageData(columns, rows);
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      const at = 4 * ((rows - 1 - row) * columns + column);
      [image.data[at], image.data[at + 1], image.data[at + 2]] = [232, 98, 44];
      image.data[at + 3] = 255 * cells[column * rows + row];
    }
  }
  Object.assign(canvas, { width: columns, height: rows }).getContext("2d")?.putImageData(image, 0, 0);
}

/** The marginals, with a cursor that reads them out by pointer or by keyboard. */
export function HeatMap({ heat, first, isSpin, names, optimum }: HeatMapProps): JSX.Element {
  const { columns, rows, cells, variablesPerColumn, valuesPerRow, variables, values, own } = heat;
  const canvas = useRef<HTMLCanvasElement>(null);
  const [pointed, setPointed] = useState(0);
  const cursor = Math.min(pointed, columns - 1);
  useLayoutEffect(() => {
    if (canvas.current) paint(canvas.current, heat);
  }, [heat]);

  const valueText = (position: number): string => numberText(isSpin ? 2 * position - 1 : position);
  const lowest = own.lowest?.[cursor] ?? 0;
  const rowText = (row: number): string =>
    valuesPerRow === 1
      ? (own.valueNames?.[cursor]?.[row] ?? valueText(lowest + row))
      : `${lowest + row * valuesPerRow}–${lowest + Math.min(values, (row + 1) * valuesPerRow) - 1}`;
  const variableText = (at: number): string => names?.[at] ?? `variable ${wholeText(first + at)}`;
  const start = cursor * variablesPerColumn;
  const end = Math.min(variables, start + variablesPerColumn) - 1;
  const subject = start === end ? variableText(start) : `Mean of ${wholeText(first + start)}–${wholeText(first + end)}`;
  const likeliest = Array.from(cells.subarray(cursor * rows, (cursor + 1) * rows), (share, row) => ({ share, row }))
    .slice(0, own.valueNames?.[cursor]?.length)
    .sort((one, other) => other.share - one.share)
    .slice(0, 3)
    .sort((one, other) => one.row - other.row);
  const reading = `${subject}: ${likeliest.map(({ share, row }) => `P(${rowText(row)}) = ${share.toFixed(3)}`).join(", ")}`;
  const marks = optimum && variables <= mostMarkedColumns ? Array.from({ length: columns }, (_, at) => first + at) : [];
  const rowOf = (value: number): number => Math.floor((isSpin ? (value + 1) / 2 : value) / valuesPerRow);

  return (
    <figure class="heat">
      <div class={`value-axis ${rows <= 10 ? "each" : ""}`} aria-hidden="true">
        {(rows <= 10 ? Array.from({ length: rows }, (_, row) => row) : [0, values - 1]).map((position) => (
          <span key={position}>{own.lowest || own.valueNames ? `#${position + 1}` : valueText(position)}</span>
        ))}
      </div>
      <div
        class="cells"
        onPointerMove={({ clientX, currentTarget }) => {
          const { left, width } = currentTarget.getBoundingClientRect();
          setPointed(Math.max(0, Math.floor(((clientX - left) / width) * columns)));
        }}
      >
        <canvas ref={canvas} />
        {optimum &&
          marks.map((variable, column) => (
            <span
              key={column}
              class="mark"
              style={{
                left: `${(100 * (column + 0.5)) / columns}%`,
                bottom: `${(100 * (rowOf(optimum[variable] - (own.lowest?.[column] ?? 0)) + 0.5)) / rows}%`,
              }}
            />
          ))}
        <span class="cursor" style={{ left: `${(100 * cursor) / columns}%`, width: `${100 / columns}%` }} />
        <input
          class="unseen"
          type="range"
          aria-label="Column of the heat map"
          aria-valuetext={reading}
          min={0}
          max={columns - 1}
          value={cursor}
          onInput={({ currentTarget }) => setPointed(currentTarget.valueAsNumber)}
        />
      </div>
      <div class="variable-axis" aria-hidden="true">
        <span>{variableText(0)}</span>
        <span class="key">
          0 <i class="ramp" /> 1
          {marks.length > 0 && (
            <>
              <i class="mark" /> optimum
            </>
          )}
        </span>
        <span>{variableText(variables - 1)}</span>
      </div>
      <figcaption>{reading}</figcaption>
    </figure>
  );
}
