/** A copy of plain data whose large typed arrays lie in shared memory, so that threads get them without more copies. */
export function inSharedMemory<Data>(data: Data, copies: Map<unknown, unknown> = new Map()): Data {
  if (typeof data !== "object" || data === null) return data;
  if (ArrayBuffer.isView(data)) {
    if (data.byteLength < 4096 || data.buffer instanceof SharedArrayBuffer) return data;
    if (!copies.has(data)) {
      const buffer = new SharedArrayBuffer(data.byteLength);
      new Uint8Array(buffer).set(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
      copies.set(data, new (data.constructor as new (buffer: SharedArrayBuffer) => Data)(buffer));
    }
    return copies.get(data) as Data;
  }
  const copy = <Item>(item: Item): Item => inSharedMemory(item, copies);
  if (Array.isArray(data)) return data.map(copy) as Data;
  if (data instanceof Map) return new Map([...data].map(([key, item]) => [key, copy(item)])) as Data;
  return Object.fromEntries(Object.entries(data).map(([key, item]) => [key, copy(item)])) as Data;
}

/** Counters that all threads see. */
export function sharedCounters(count: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * count));
}
