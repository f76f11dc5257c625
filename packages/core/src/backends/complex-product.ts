import type { Numbers, Product } from "./backend.js";

/** A complex product as four real ones. */
export function complexProduct(product: Product, multiply: (real: Product) => void): void {
  const planes = (tensor: Numbers): Numbers[] => [
    tensor.subarray(0, tensor.length / 2),
    tensor.subarray(tensor.length / 2),
  ];
  const [left, right, result] = [product.left, product.right, product.result].map(planes);
  const part = (ofLeft: number, ofRight: number, add: boolean | undefined): void =>
    multiply({
      type: "real",
      loops: product.loops,
      left: left[ofLeft],
      right: right[ofRight],
      result: result[ofLeft ^ ofRight],
      add,
    });
  const negate = (values: Numbers): void => {
    for (let at = 0; at < values.length; at++) values[at] = 0 - values[at];
  };
  if (product.add) negate(result[0]);
  part(1, 1, product.add);
  negate(result[0]);
  part(0, 0, true);
  part(0, 1, product.add);
  part(1, 0, true);
}
