/**
 * The pairs of a list such as "smoke=yes, x[0,1]=-2, age=>=7.5", or `undefined` if it is none. A name ends at its first
 * equals sign and may hold commas. A value ends at the first comma outside brackets.
 */
export function splitPairs(text: string): [name: string, value: string][] | undefined {
  const pairs = [...text.matchAll(/([^=]+)=((?:[([][^()[\]=]{0,99}[)\]]|[^,]){1,999})(?:,\s*|$)/gy)];
  const isWhole = pairs.length > 0 && pairs.reduce((length, [pair]) => length + pair.length, 0) === text.length;
  return isWhole ? pairs.map(([, name, value]) => [name.trim(), value.trim()]) : undefined;
}
