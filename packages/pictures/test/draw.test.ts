import { readFileSync } from "node:fs";
import { InputError, LimitError, logical, type Network } from "@melocoton/core";
import {
  bitNode,
  chainNetwork,
  chainQubo,
  chainQudo,
  createProblem,
  equationNetwork,
  formulate,
  gate,
  layer,
  linearConstraint,
  minusNode,
  neighborCosts,
  ownCosts,
  type Problem,
  problemNetwork,
  variable,
  variables,
} from "@melocoton/networks";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { chainDefinitions, definitions, dimsOf } from "../../networks/test/problems.js";
import { draw } from "../src/index.js";
import { expectClearLines, expectShows, parseXml, readPicture, textOf, within } from "./picture.js";

const paperForms = ["bilocal", "mpo", "reduced"] as const;
const allForms = [...paperForms, "layers", "network"] as const;
const range = (length: number): number[] => [...Array(length).keys()];
const look = async (subject, options?) => readPicture(await draw(subject, options));
const week = createProblem(JSON.parse(readFileSync(new URL("../../../examples/qudo.json", import.meta.url), "utf8")));

const graph = (n: number, edges: number[][]): Problem =>
  createProblem({ type: "qubo", n, terms: edges.map(([a, b]) => [a, b, 1]) });
const ring = (n: number): number[][] => range(n).map((at) => [at, (at + 1) % n]);
const grid = (width: number, height: number): number[][] =>
  range(width * height).flatMap((at) => [
    ...(at % width ? [[at - 1, at]] : []),
    ...(at >= width ? [[at - width, at]] : []),
  ]);
const ones = (indices, sizeOf = (_index) => 2) => ({
  indices,
  tensor: logical({ shape: Object.fromEntries(indices.map((index, axis) => [`axis${axis}`, sizeOf(index)])) }),
});

/** A problem without labels has numbers as indices in its network, and x0, x1 … in its picture. */
const asVariable = (index): string => (typeof index === "number" ? `x${index}` : index);

describe("the forms of the paper", () => {
  test.each(paperForms)("%s is the network of chainNetwork and of equationNetwork", (form) =>
    fc.assert(
      fc.asyncProperty(chainDefinitions(), fc.nat(), fc.nat(), async (definition, pick, pickBit) => {
        const problem = createProblem(definition);
        const variable = pick % problem.n;
        const bit = dimsOf(definition)[variable] > 2 ? pickBit % 2 : 0;
        for (const [options, network] of [
          [{ form }, chainNetwork(problem, { form })],
          [{ form, variable, bit }, equationNetwork(problem, { variable, bit, form })],
        ]) {
          const picture = await look(problem, options);
          expectShows(picture, network);
          expectClearLines(picture);
        }
      }),
      { numRuns: 50 },
    ),
  );

  test.each(paperForms)("%s, elided, is a true part that counts the rest", (form) =>
    fc.assert(
      fc.asyncProperty(
        fc.integer({ min: 3, max: 30 }),
        fc.integer({ min: 3, max: 9 }),
        fc.nat(),
        async (n, limit, pick) => {
          const weights = range(n).map(() => 1);
          const problem = chainQudo({
            dims: range(n).map((at) => 2 + at),
            diagonal: weights,
            linear: weights,
            coupling: weights.slice(1),
          });
          const picture = await look(problem, { form, limit, variable: pick % n });
          expectShows(picture, equationNetwork(problem, { variable: pick % n, form }), String, true);
          const shown = picture.texts.filter((text) => /^x\d+$/.test(text));
          const more = picture.texts.filter((text) => text.endsWith(" more")).map((text) => Number.parseInt(text, 10));
          expect(shown).toHaveLength(Math.min(n, limit));
          expect(shown).toEqual(expect.arrayContaining(["x0", `x${pick % n}`, `x${n - 1}`]));
          expect(more.reduce((sum, count) => sum + count, shown.length)).toBe(n);
          expect(picture.elisions).toHaveLength(more.length);
        },
      ),
      { numRuns: 40 },
    ),
  );

  test.each(paperForms)("%s of a million variables reads no weight", async (form) => {
    const chain = chainQubo({ diagonal: new Float64Array(1e6), coupling: new Float64Array(1e6 - 1) });
    const { words, tensors } = await look(
      { ...chain, storage: { kind: chain.storage.kind } },
      { form, variable: 654_321 },
    );
    expect(words).toContain("Left out: 999,988 of 1,000,000 variables.");
    expect(tensors.filter(({ name }) => name === "−").map(({ indices }) => indices)).toEqual([["x654321"]]);
  });
});

const formulations = fc
  .record({ n: fc.integer({ min: 2, max: 9 }), withGate: fc.boolean(), max: fc.integer({ min: -1, max: 6 }) })
  .chain((shape) =>
    fc.tuple(
      fc.constant(shape),
      fc.array(fc.array(fc.nat(shape.n - 1), { minLength: 1, maxLength: 7 }), { maxLength: 3 }),
    ),
  )
  .map(([{ n, withGate, max }, orders]) => {
    const all = range(n).map((at) => variable(`v${at}`, 2 + (at % 2)));
    const layers = orders.map((order, at) => {
      const over = [...new Set(order)].map((place) => all[place]);
      return at === 1
        ? layer({
            name: "parity",
            over,
            start: 0,
            step: (sum, value) => ({ signal: (sum + value) % 3 }),
            end: (sum) => sum,
          })
        : linearConstraint(
            over,
            over.map(() => 1),
            { max },
          );
    });
    const gates = withGate && n > 4 ? [gate([all[4], all[0]], [all[2]], (a, b) => [a ^ b])] : [];
    return formulate({
      variables: all,
      layers: [ownCosts(all, (x, at) => x * at), neighborCosts(all, (a, b) => a * b), ...layers, ...gates],
    });
  });
const constrained = fc.tuple(definitions(), fc.nat(3)).map(([definition, max]) => {
  const terms = dimsOf(definition).map((_, at) => [at, 1 + (at % 2)]);
  return createProblem({ ...definition, constraints: max === 0 ? [] : [{ terms, max }] });
});
const longProduct = createProblem({
  type: "hobo",
  n: 11,
  terms: [
    [...range(11), 2],
    [10, 0, 1],
  ],
});
const problems = fc.oneof(formulations, constrained);

describe.each(["layers", "network"])("the form %s", (form) => {
  test("is the network of problemNetwork", () =>
    fc.assert(
      fc.asyncProperty(problems, async (problem) => {
        const picture = await look(problem, { form });
        expectShows(picture, problemNetwork(problem), asVariable);
        if (form === "layers") expectClearLines(picture);
      }),
      { examples: [[longProduct]] },
    ));

  test("in part, stays true, and shows the equation's node", () =>
    fc.assert(
      fc.asyncProperty(problems, fc.integer({ min: 3, max: 7 }), fc.nat(), async (problem, limit, pick) => {
        const { nodes } = problemNetwork(problem);
        const { indices, tensor } = nodes[pick % problem.n];
        const selector = tensor.shape[0] === 2 ? minusNode(indices[0]) : bitNode(tensor.shape[0], 0, indices[0]);
        const picture = await look(problem, { form, limit, variable: indices[0] });
        expectShows(picture, { nodes: [...nodes, selector] }, asVariable, true);
        expect(picture.tensors.map(({ name }) => name)).toContain(selector.name);
        const missing = nodes.length + 1 - picture.tensors.length;
        expect(
          picture.words.includes(form === "layers" ? "Left out" : `Left out: ${missing} of ${nodes.length} tensors`),
        ).toBe(missing > 0);
        if (form === "layers") expectClearLines(picture);
      }),
      { examples: [[longProduct, 4, 5]] },
    ));

  test("needs no table of a coupling", async () => {
    const problem = createProblem({
      type: "qudo",
      dims: [50_000, 50_000, 50_000],
      terms: ring(3).map((edge) => [...edge, 1]),
    });
    expect((await look(problem, { form })).indices.map(({ size }) => size)).toEqual([50_000, 50_000, 50_000]);
  });
});

test("layers beyond the last row are counted", async () => {
  const constraints = range(30).map(() => ({ terms: range(3).map((at) => [at, 1]), max: 1 }));
  const problem = createProblem({ type: "qubo", n: 3, terms: [], constraints });
  const picture = await look(problem, { form: "layers" });
  expectShows(picture, problemNetwork(problem), asVariable, true);
  expect(picture.words).toContain(`${93 - picture.tensors.length} tensors on the dashed wires`);
});

describe("a general network", () => {
  test("may have open, shared, repeated and lone indices, and scalars", () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.array(fc.nat(9), { maxLength: 4 }), { maxLength: 9 }),
        fc.subarray(range(10)),
        async (lists, open) => {
          const nodes = lists.map((indices) => ones(indices, (index) => 1 + index));
          const network = { nodes, output: open.filter((index) => lists.flat().includes(index)) };
          expectShows(await look(network), network);
        },
      ),
    ));

  test("takes its sizes from any kind of tensor", async () => {
    const matrix = { size: () => [3, 1], toArray: () => [[1], [2], [3]] };
    const nodes = [
      {
        tensor: [
          [1, 2, 3],
          [4, 5, 6],
        ],
        indices: ["i", "j"],
      },
      { tensor: matrix, indices: ["j", "k"] },
      { tensor: new Float64Array(5), indices: ["l"] },
      { tensor: 7, indices: [] },
    ];
    expect((await look({ nodes })).indices.map(({ label }) => label)).toEqual(["i(2)", "j(3)", "k(1)", "l(5)"]);
  });

  const junctions = async (problem: Problem): Promise<number[][]> => {
    const { indices } = await look(problem);
    return range(problem.n).map((at) => indices.find(({ name }) => name === `x${at}`).dots[0]);
  };

  test("that is a grid stands in rows and columns", async () => {
    const points = await junctions(graph(35, grid(7, 5)));
    for (const [a, b] of grid(7, 5)) {
      const [dx, dy] = [0, 1].map((axis) => points[b][axis] - points[a][axis]);
      expect(b === a + 1 ? dx / Math.abs(dy) : dy / Math.abs(dx)).toBeGreaterThan(5);
    }
  });

  test("that is a ring is round", async () => {
    const points = await junctions(graph(24, ring(24)));
    const centre = [0, 1].map((axis) => points.reduce((sum, point) => sum + point[axis], 0) / 24);
    const radii = points.map(([x, y]) => Math.hypot(x - centre[0], y - centre[1]));
    expect(Math.max(...radii) / Math.min(...radii)).toBeLessThan(1.1);
  });

  test("leads its lines around the junctions of other indices", async () => {
    const petersen = range(5).flatMap((at) => [
      [at, (at + 1) % 5],
      [at, at + 5],
      [at + 5, ((at + 2) % 5) + 5],
    ]);
    const labels = range(10).map((at) => `vertex${at}`);
    const { indices } = await look(
      createProblem({ type: "qubo", n: 10, terms: petersen.map((edge) => [...edge, 1]), labels }),
    );
    for (const {
      name,
      dots: [[x, y]],
    } of indices) {
      const foreign = indices.flatMap((other) => (other.name === name ? [] : other.lines));
      const gaps = foreign.flatMap(([from, to]) =>
        range(101).map((step) =>
          Math.hypot(...[x, y].map((own, axis) => from[axis] + (step / 100) * (to[axis] - from[axis]) - own)),
        ),
      );
      expect(Math.min(...gaps), name).toBeGreaterThan(5);
    }
  });

  test("keeps its components apart", async () => {
    const points = await junctions(graph(12, [...ring(6), ...ring(6).map((edge) => edge.map((at) => at + 6))]));
    const isBeyond = (axis: number): boolean =>
      points.slice(0, 6).every((a) => points.slice(6).every((b) => a[axis] < b[axis]));
    expect(isBeyond(0) || isBeyond(1)).toBe(true);
  });

  test.each([
    ["a large grid", () => graph(100_000, grid(400, 250)), 299_350],
    [
      "a dense QUBO",
      () =>
        graph(
          500,
          range(500).flatMap((a) => range(a).map((b) => [b, a])),
        ),
      125_250,
    ],
    [
      "a star",
      () =>
        graph(
          50_000,
          range(49_999).map((at) => [0, at + 1]),
        ),
      99_999,
    ],
    ["one index on every tensor", () => ({ nodes: range(3000).map(() => ones([0])) }), 3000],
  ])("such as %s is drawn in part, and says so", async (_, make, total) => {
    const { tensors, words, indices } = await look(make());
    const [left, all] = [total - tensors.length, total].map((count) => count.toLocaleString("en-US"));
    expect(tensors.length).toBeGreaterThan(125);
    expect(tensors.length).toBeLessThanOrEqual(250);
    expect(words).toContain(`Left out: ${left} of ${all} tensors`);
    expect(indices.some(({ isCut }) => isCut)).toBe(true);
  });

  test("too large for stress layout is still true", async () => {
    const network: Network = { nodes: range(1100).map((at) => ones([at, (at + 1) % 1100])) };
    expectShows(await look(network, { limit: Infinity }), network);
  });

  test("is refused when no tensor fits", () =>
    expect(draw({ nodes: [ones(range(4001), () => 1)] })).rejects.toThrow(LimitError));

  test("is the same whatever was drawn before", async () => {
    const first = await draw(graph(12, grid(4, 3)));
    await draw(graph(9, ring(9)));
    expect(await draw(graph(12, grid(4, 3)))).toBe(first);
  });
});

describe("labels", () => {
  const pieces = [
    ..."<>&\"'\0\n\t\x1b\x85\ufffe\uffff\u2028\u202e\u2069\u0301 W漢ש😀",
    "\ud800",
    "\udfff",
    "]]>",
    "</text>",
    "<script>",
    "&amp;",
    "$&",
  ];
  const names = fc.oneof(fc.string({ unit: fc.constantFrom(...pieces), maxLength: 40 }), fc.string({ unit: "binary" }));
  const unescaped = (text: string): string =>
    text.replace(/\\u([\da-f]{4})/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));

  test("stay text in every form, and can be read back whole", () =>
    fc.assert(
      fc.asyncProperty(fc.uniqueArray(names, { minLength: 3, maxLength: 3 }), async ([first, second, name]) => {
        const over = [variable(first, 2), variable(second, 3)];
        const chain = formulate({ variables: over, layers: [neighborCosts(over, (a, b) => a + b)] });
        const layered = formulate({
          variables: over,
          layers: [layer({ name, over, start: 0, step: (_, signal) => ({ signal, cost: 1 }) })],
        });
        const pictures = [
          ...allForms.map((form) => draw(paperForms.includes(form) ? chain : layered, { form, variable: first })),
          draw({ nodes: [{ ...ones([first, second]), name }], output: [first] }),
        ];
        for (const svg of await Promise.all(pictures)) {
          const root = parseXml(svg);
          const tags = new Set(within(root).map(({ name }) => name));
          for (const tag of ["svg", "title", "desc", "g", "rect", "circle", "path", "text", "tspan"]) tags.delete(tag);
          expect([...tags]).toEqual([]);
          expect(within(root, "title").map((title) => unescaped(textOf(title)))).toContain(`${first}: size 2`);
          expect(svg).not.toContain("NaN");
        }
      }),
      { numRuns: 60 },
    ));

  test.each(allForms)("that are very long are cut in the middle, in %s", async (form) => {
    const labels = ["a", "b"].map((end) => `${"long ".repeat(1e5)}${end}`);
    const svg = await draw(createProblem({ type: "qubo", n: 2, terms: [[0, 1, 1]], labels }), { form });
    const { words, root } = readPicture(svg);
    expect(words).toMatch(/long.*….*g a.*long.*….*g b/);
    expect(Number(root.attributes.width)).toBeLessThan(600);
    expect(svg.length).toBeLessThan(20_000);
  });

  test("name a variable before an index does, and their type settles a tie", async () => {
    const problem = createProblem({ type: "qudo", dims: [3, 4, 5], terms: [], labels: [2, "2", 0] });
    const sizeOf = async (variable) => (await look(problem, { variable })).texts.find((text) => text.startsWith("B"));
    expect(await Promise.all([2, "2", "0"].map(sizeOf))).toEqual(["B3,0", "B4,0", "B5,0"]);
  });
});

test.each(allForms)(
  "%s stands alone: on its own paper, in strong colours, sharing nothing with a page",
  async (form) => {
    const { root } = await look(week, { form, variable: "tue" });
    const { viewBox, width, height, role, xmlns } = root.attributes;
    expect([role, xmlns, viewBox.split(" ").slice(2)]).toEqual(["img", "http://www.w3.org/2000/svg", [width, height]]);
    const [, title, description, paper] = within(root).filter(
      (element) => element === root || root.children.includes(element),
    );
    expect([title.name, description.name, paper.attributes.fill, +paper.attributes.width + 1]).toEqual([
      "title",
      "desc",
      "#ffffff",
      +width,
    ]);
    expect(within(root).filter(({ attributes }) => attributes.id ?? attributes.class ?? attributes.style)).toEqual([]);
    const inks = [root, ...within(root, "text"), ...within(root, "tspan")].flatMap(
      ({ attributes }) => attributes.fill ?? [],
    );
    for (const ink of inks) {
      const [red, green, blue] = ink
        .match(/\w\w/g)
        .map((digits) => ((Number.parseInt(digits, 16) / 255 + 0.055) / 1.055) ** 2.4);
      // The contrast with white that WCAG asks of small text.
      expect(1.05 / (0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05)).toBeGreaterThan(4.5);
    }
  },
);

const take = variables("take", 5, 2);
const knapsack = formulate({
  sense: "max",
  variables: take,
  layers: [
    ownCosts(take, (taken, at) => taken * [6, 10, 12, 7, 9][at]),
    linearConstraint(take, [1, 2, 3, 2, 4], { max: 6 }),
  ],
});

test.each([
  ["Matrix product operator", week],
  ["Layered network", knapsack],
  ["Tensor network", graph(4, ring(4))],
  [
    "Tensor network",
    createProblem({
      type: "qubo",
      n: 36,
      terms: grid(6, 6).map((edge) => [...edge, 1]),
      constraints: [{ terms: [[0, 1]], max: 0 }],
    }),
  ],
  ["Tensor network", { nodes: [{ tensor: [1, 1], indices: [1] }] }],
])("the default form: %s", async (title, subject) => {
  expect(await draw(subject)).toContain(`<title>${title} of `);
});

test.each([
  [graph(4, ring(4)), { form: "mpo" }, /form: "mpo" } needs a chain.* 3 and 0; { form: "network" } draws/],
  [knapsack, { form: "reduced" }, /needs a plain chain.*; { form: "layers" } draws/],
  [week, { colour: "red" }, /unknown key "colour"/],
  [week, null, /options: expected an object/],
  [week, { form: "MPS" }, /"form": expected one of "bilocal"/],
  [week, { variable: 99 }, /no variable 99; use the problem's labels/],
  [week, { variable: ["mon"] }, /expected a label or an index, found a list/],
  [graph(2, []), { variable: 2 }, /the indices run from 0 to 1/],
  [week, { variable: "wed", bit: 2 }, /with 3 values: expected a whole number from 0 to 1, found 2/],
  [week, { bit: 0 }, /"bit" needs the option "variable"/],
  [week, { limit: 2 }, /"limit": expected a whole number of at least 3/],
  [{ type: "qubo", n: 1, terms: [] }, {}, /expected a problem or a network, found an object/],
  [undefined, {}, /expected a problem or a network/],
  [{ nodes: [] }, { form: "mpo" }, /needs a problem, but this is a network/],
  [{ nodes: [] }, { variable: 0 }, /"variable" needs a problem/],
  [{ nodes: [{ tensor: [1] }] }, {}, /nodes\[0\].indices: expected a list/],
  [{ nodes: [{ tensor: [1], indices: ["i", "j"] }] }, {}, /nodes\[0\] has 1 axes, but 2 indices/],
  [{ nodes: [ones(["i"]), { tensor: [1], indices: ["i"] }] }, {}, /"i" has size 2, but size 1 in nodes\[1\]/],
  [{ nodes: [ones(["i"])], output: ["j"] }, {}, /"j" is on no tensor/],
])("mistake %# is named", async (subject, options, message) => {
  const error = await draw(subject, options).catch((error) => error);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

test.each([
  ["mpo", week, {}],
  ["bilocal", week, { form: "bilocal" }],
  ["reduced", week, { form: "reduced" }],
  [
    "equation",
    chainQudo({ dims: new Array(1000).fill(8), diagonal: range(1000), linear: range(1000), coupling: range(999) }),
    { variable: 500, bit: 2, limit: 7 },
  ],
  ["layers", knapsack, {}],
  ["network", graph(12, grid(4, 3)), {}],
])("the manual's picture %s is up to date", async (name, subject, options) => {
  await expect(await draw(subject, options)).toMatchFileSnapshot(`../../../docs/pictures/${name}.svg`);
});
