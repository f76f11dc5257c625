// Seats the tensors of a problem in rows between the wires, so that nothing in a row overlaps. Places count columns.
import { type Family, indicesOf, type Outline } from "./outline.js";
import type { Column } from "./variables.js";

/** A tensor in its row. */
export interface Seat {
  readonly row: number;
  /** Halfway between two columns. */
  readonly place: number;
  /** Its variables, from left to right. */
  readonly taps: readonly { readonly variable: number; readonly column: number }[];
  /** Whether it is a layer's step on a single variable. Its leg then comes from above, to leave its sides to signals. */
  readonly isStep: boolean;
}

type Span = readonly [from: number, to: number];

/** Tensors of one family at one height. */
export interface Row {
  readonly family: Family;
  readonly seats: Seat[];
  readonly taken: Span[];
}

/** A signal at a seat. */
export interface Link {
  readonly signal: number;
  readonly seat: Seat;
  /** Its other end: a later seat, an elided column, or nothing where that tensor got no row. */
  readonly other: Seat | number | undefined;
  /** Whether it must leave from below, because the side that it would take has another line. */
  readonly isBelow?: boolean;
}

/** The tensors that are shown, and the signals between them. */
export interface Seating {
  readonly rows: Row[];
  readonly links: Link[];
  /** The number of tensors on shown wires for which no row was left. */
  readonly dropped: number;
  /** The columns that those tensors tap. */
  readonly cutColumns: Set<number>;
}

/** The half width of a tensor. */
const half = 0.2;

/** The most legs of a tensor that is shown. */
const mostLegs = 64;

/** The most tensors that are shown. Seating takes time with their square. */
const mostSeats = 5000;

const isJoint = ({ taps }: Pick<Seat, "taps">): boolean => taps.length > 1;
const hull = (places: readonly number[]): Span => [Math.min(...places), Math.max(...places)];

/** Gives a seat to each tensor on a shown wire, in the order of the layers, in at most `mostRows` rows. */
export function arrangeRows(outline: Outline, columns: readonly Column[], mostRows: number): Seating {
  const { variables: n, families } = outline;
  const columnOf = new Int32Array(n);
  for (const [at, { first, last }] of columns.entries()) columnOf.fill(at, first, last + 1);
  const [rows, links, cutColumns]: [Row[], Link[], Set<number>] = [[], [], new Set()];
  let [seated, dropped, isFull] = [0, 0, false];
  // A signal is received by the tensor after its sender, so only one is under way at a time.
  let sender: Seat | number | undefined;
  let received = -1;

  for (let tensor = n; tensor < families.length; tensor++) {
    const [family, indices] = [families[tensor], indicesOf(outline, tensor)];
    const isReceiver = indices.includes(received);
    const [from, incoming] = [isReceiver ? sender : undefined, received];
    received = indices.find((index) => index >= n && index !== incoming) ?? -1;
    const first = indices.find((index) => index < n);
    const isHidden =
      first === undefined
        ? typeof from === "number"
        : indices.every((index) => index >= n || columns[columnOf[index]].isElided);
    if (isHidden) {
      sender = first === undefined ? undefined : columnOf[first];
      continue;
    }
    const taps = Array.from(
      indices.filter((index) => index < n),
      (variable) => ({ variable, column: columnOf[variable] }),
    );
    taps.sort((a, b) => a.column - b.column);
    const isStep = taps.length === 1 && (family.role === "layer" || indices.length > 1);
    // The costs at the end of a layer have no variable, and stand beside its last step.
    const place = taps.length > 0 ? taps[0].column + 0.5 : typeof from === "object" ? from.place + 1 : 0.5;
    const next = received < 0 ? [] : indicesOf(outline, tensor + 1).filter((index) => index < n);
    const onward =
      next.length > 0 && next.every((index) => columns[columnOf[index]].isElided) ? columnOf[next[0]] : undefined;

    const reaches = [from, onward].filter((end) => typeof end === "number");
    const own = [place - half, place + half, ...reaches, ...(isStep ? [] : taps.map(({ column }) => column))];
    const previous = typeof from === "object" ? from : undefined;
    const span = hull(previous ? [...own, previous.place + Math.sign(place - previous.place) * half] : own);
    // Costs of one variable and costs of several make rows of their own. A layer never goes back to an earlier row.
    const fits = (row: Row, at: number): boolean =>
      row.family === family &&
      (family.role === "layer" || previous ? at === rows.length - 1 : isJoint(row.seats[0]) === isJoint({ taps })) &&
      (!previous || (at === previous.row && taps.length <= 1)) &&
      row.taken.every(([low, high]) => high <= span[0] + 1e-9 || low >= span[1] - 1e-9);
    const isSeated = !isFull && indices.length <= mostLegs;
    let row = isSeated ? rows.findIndex(fits) : -1;
    if (isSeated && row < 0 && rows.length < mostRows) row = rows.push({ family, seats: [], taken: [] }) - 1;
    if (isSeated) isFull = row < 0 || ++seated === mostSeats;
    sender = row < 0 ? undefined : { row, place, taps, isStep };
    if (previous) links.push({ signal: incoming, seat: previous, other: sender });
    if (!sender) {
      dropped++;
      for (const { column } of taps) cutColumns.add(column);
      continue;
    }
    rows[row].seats.push(sender);
    rows[row].taken.push(
      previous && previous.row < row ? hull([...span, previous.place - half, previous.place + half]) : span,
    );
    if (isReceiver && !previous) links.push({ signal: incoming, seat: sender, other: from });
    if (onward === undefined) continue;
    const source = previous?.place ?? from;
    const isBelow =
      taps.length > 1 || (typeof source === "number" && Math.sign(source - place) === Math.sign(onward - place));
    links.push({ signal: received, seat: sender, other: onward, isBelow });
  }
  return { rows, links, dropped, cutColumns };
}

/** Whether wires and layers show a problem better than a graph does: it has few layers, and few tensors reach far. */
export function suitsRows(outline: Outline): boolean {
  const { variables: n, families } = outline;
  let [layers, far] = [0, 0];
  for (let tensor = n; tensor < families.length && layers <= 16 && far <= 12; tensor++) {
    if (families[tensor] !== families[tensor - 1]) layers++;
    const variables = indicesOf(outline, tensor).filter((index) => index < n);
    if (variables.some((variable) => Math.abs(variable - variables[0]) > 1)) far++;
  }
  return layers <= 16 && far <= 12;
}
