// Products of tensors that lie on the ordinary heap, and not in a workspace.
import { type Backend, blockBytes, type Lanes, type Product, type Workspace } from "./backend.js";

/** A product of tensors of doubles. */
export type HeapProduct = Product & Record<"left" | "right" | "result", Float64Array>;

/** Opens a workspace with a block for each tensor of a product, as numbers of some type. Blocks are whole vectors. */
function withBlocks<Block extends Float64Array | Lanes>(
  backend: Backend,
  { left, right, result }: HeapProduct,
  Type: { new (buffer: ArrayBuffer, offset: number, length: number): Block; BYTES_PER_ELEMENT: number },
  use: (workspace: Workspace, blocks: Record<"left" | "right" | "result", Block>) => void,
): void {
  const [first, second, third] = [left, right, result].map(({ length }) => blockBytes(length * Type.BYTES_PER_ELEMENT));
  const workspace = backend.open(first + second + third);
  const { buffer, byteOffset } = workspace.doubles;
  const block = (start: number, { length }: Float64Array): Block =>
    new Type(buffer as ArrayBuffer, byteOffset + start, length);
  use(workspace, { left: block(0, left), right: block(first, right), result: block(first + second, result) });
  workspace.release();
}

/** Multiplies tensors where they lie or, if the back end cannot, copies of them. */
export function multiplyOnHeap(backend: Backend, product: HeapProduct): void {
  if (backend.inPlace) {
    const workspace = backend.open(0);
    workspace.multiply(product);
    workspace.release();
    return;
  }
  withBlocks<Float64Array>(backend, product, Float64Array, (workspace, blocks) => {
    blocks.left.set(product.left);
    blocks.right.set(product.right);
    if (product.add) blocks.result.set(product.result);
    workspace.multiply({ ...product, ...blocks });
    product.result.set(blocks.result);
  });
}

/** Multiplies whole costs in the lanes that the product's type names, which hold every sum of the two less their floors. */
export function multiplyInLanes(backend: Backend, product: HeapProduct, leftFloor: number, rightFloor: number): void {
  withBlocks<Lanes>(backend, product, product.type === "minPlus16" ? Uint16Array : Uint32Array, (workspace, blocks) => {
    workspace.narrow(product.left, leftFloor, blocks.left);
    workspace.narrow(product.right, rightFloor, blocks.right);
    workspace.multiply({ ...product, ...blocks });
    workspace.widen(blocks.result, leftFloor + rightFloor, product.result);
  });
}
