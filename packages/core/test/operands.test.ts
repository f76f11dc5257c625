// What other libraries hand over, and what they are handed back.
import * as math from "mathjs";
import ndarray from "ndarray";
import { describe, expect, test } from "vitest";
import {
  compileEinsum,
  complex,
  contract,
  counting,
  einsum,
  InputError,
  logical,
  minPlus,
  plan,
  simplify,
  toNested,
} from "../src/index.js";
import { seededRandom } from "../src/support/random.js";
import { expectClose, randomTensor } from "./support.js";

describe("mathjs", () => {
  const identity = math.identity(12000, "sparse");
  const memory = 2 ** 26;

  test("sparse matrices stay sparse", () => {
    expect(einsum("ii", [identity], { memory }).get()).toBe(12000);
    expect(einsum("ij,jk,k->", [identity, identity, new Uint8Array(12000).fill(2)], { memory }).get()).toBe(24000);
    const network = simplify({ nodes: [{ tensor: identity, indices: [0, 1], holds: "weights" }] });
    expect(contract(network, { memory, plan: plan(network) }).get()).toBe(12000);
    const turned = math.multiply(identity, math.complex(0, 1));
    expect(einsum("ij,ji", [turned, turned], { semiring: complex, memory }).get().re).toBe(-12000);
  });

  test("their zeros are costs of 0 in min-plus, where they count against the memory", () => {
    expect(
      toNested(
        einsum(
          "ij->i",
          [
            math.sparse([
              [3, 0],
              [-1, 2],
            ]),
          ],
          { semiring: minPlus },
        ),
      ),
    ).toEqual([0, -1]);
    expect(() => einsum("ii", [identity], { semiring: minPlus, memory })).toThrow(/operand 0: .* need 1.07 GiB/);
  });

  test("complex results go back through math.complex", () => {
    const result = einsum("i,j", [[math.complex(0, 1)], [1, math.complex(2, 3)]], { semiring: complex });
    expect(math.multiply(math.matrix(math.complex(toNested(result))), 2).toString()).toBe("[[2i, -6 + 4i]]");
  });

  test.each([math.bignumber(1), math.fraction(1, 2), null, { cost: Number.NaN, count: 1n }, { cost: 1 }])(
    "%o is no element of counting",
    (entry) => expect(() => einsum("i->", [[entry, counting.one]], { semiring: counting })).toThrow(InputError),
  );

  test("an empty matrix keeps its shape", () => {
    expect(toNested(einsum("ij->j", [math.zeros(0, 3)]))).toEqual([0, 0, 0]);
    expect(toNested(einsum("ij->j", [math.zeros(0, 3, "sparse")]))).toEqual([0, 0, 0]);
  });
});

describe("complex parts", () => {
  const woven = Float32Array.of(1, 2, 3, 4);
  const z = { re: ndarray(woven, [2], [2], 0), im: ndarray(woven, [2], [2], 1) };

  test("mix with objects, logical tensors and empty axes", () => {
    const twice = logical({ shape: { i: 2 }, value: () => ({ re: 0, im: 2 }) });
    expect(einsum("i,i", [z, [{ re: 0, im: 1 }, 1]], { semiring: complex }).get()).toEqual({ re: 1, im: 5 });
    const { re, im } = einsum("i,i->i", [z, twice], { semiring: complex, parts: true });
    expect([re.data, im.data]).toEqual([Float64Array.of(-4, -8), Float64Array.of(2, 6)]);
    expect(toNested(einsum("ij->i", [[[], []]], { semiring: complex, parts: true }).im)).toEqual([0, 0]);
  });

  test("are refused where they make no sense", () => {
    expect(() => einsum("i", [z])).toThrow("operand 0: { re, im } needs the semiring complex");
    expect(() => einsum("i", [[1]], { parts: true })).toThrow("parts needs the semiring complex");
    expect(() => einsum("i", [{ ...z, im: ndarray([1]) }], { semiring: complex })).toThrow("but im has [1]");
    expect(() => einsum("i", [{ ...z, im: ndarray([1, "x"]) }], { semiring: complex })).toThrow("operand 0.im at [1]");
  });
});

test("every label that opt_einsum makes is one", () => {
  // From its 53rd label on, it counts up from U+00C0.
  for (const code of [0xd7, 0xf7, 0x2c2, 0x301, 0x1680, 0x2003, 0x3000, 0xfeff, 0x1f600]) {
    const label = String.fromCodePoint(code);
    expect(toNested(einsum(`a${label}, ${label} -> a`, [[[1, 2]], [3, 4]]))).toEqual([11]);
  }
});

test("a plan made for dense operands serves logical ones", () => {
  const expression = "abx,bc,cdy,xy,ad->";
  const [a, b] = [1, 2].map((seed) => randomTensor([40, 40, 40], (random) => random(), seededRandom(seed)));
  const same = logical({ shape: { i: 40, j: 40 }, rules: { j: "i" } });
  const operands = [a, same, b, same, same];
  const shapes = operands.map(({ shape }) => shape);
  const compiled = compileEinsum(expression, shapes, { memory: 2e5 });
  const expected = einsum("abx,bax", [a, b]).get();
  expectClose(compiled(operands).get(), expected);
  for (const sliced of [["c", "b"], ["y"], ["d"]])
    expectClose(einsum(expression, operands, { plan: { ...compiled.plan, sliced } }).get(), expected);
});
