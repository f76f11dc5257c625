import type { Numbers, Product } from "./backend.js";

/** A product of complex tensors, each as its real parts and its imaginary ones. An operand may lack the second. */
export type ProductOfParts<Part> = Pick<Product, "loops" | "add"> &
  Record<"left" | "right" | "result", readonly Part[]>;

/** A complex product as up to four real ones. If both operands are real, the result's second part is left as it is. */
export function multiplyParts<Part extends Numbers>(
  { loops, left, right, result, add }: ProductOfParts<Part>,
  multiply: (real: Product & Record<"left" | "right" | "result", Part>) => void,
): void {
  const isBegun = [add, add];
  const part = (ofLeft: number, ofRight: number): void => {
    if (!left[ofLeft] || !right[ofRight]) return;
    const into = ofLeft ^ ofRight;
    multiply({
      type: "real",
      loops,
      left: left[ofLeft],
      right: right[ofRight],
      result: result[into],
      add: isBegun[into],
    });
    isBegun[into] = true;
  };
  const negate = (values: Numbers): void => {
    for (let at = 0; at < values.length; at++) values[at] = 0 - values[at];
  };
  if (left[1] && right[1]) {
    if (add) negate(result[0]);
    part(1, 1);
    negate(result[0]);
  }
  part(0, 0);
  part(0, 1);
  part(1, 0);
}

/** The same for tensors that hold both planes. */
export function complexProduct(product: Product, multiply: (real: Product) => void): void {
  const [left, right, result] = [product.left, product.right, product.result].map((tensor) => [
    tensor.subarray(0, tensor.length / 2),
    tensor.subarray(tensor.length / 2),
  ]);
  multiplyParts({ ...product, left, right, result }, multiply);
}
