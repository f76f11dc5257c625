/** The bounds of one store: on the number of its keys, and on their characters together, which the values follow. */
const mostKeys = 256;
const mostCharacters = 2 ** 20;

/** Values that are dear to work out, by a text. The one used least recently makes room for a new one. */
export class RecentValues<Value> {
  private readonly entries = new Map<string, { readonly value: Value; used: number }>();
  private characters = 0;
  private clock = 0;

  /** The value of a key, if it is still here. */
  get(key: string): Value | undefined {
    const entry = this.entries.get(key);
    if (entry) entry.used = ++this.clock;
    return entry?.value;
  }

  /** Keeps a value, and returns it. */
  set(key: string, value: Value): Value {
    const { entries } = this;
    if (key.length > mostCharacters) return value;
    if (!entries.has(key)) this.characters += key.length;
    entries.set(key, { value, used: ++this.clock });
    while (entries.size > mostKeys || this.characters > mostCharacters) {
      let [oldest, used] = [key, this.clock];
      for (const [other, entry] of entries) if (entry.used < used) [oldest, used] = [other, entry.used];
      entries.delete(oldest);
      this.characters -= oldest.length;
    }
    return value;
  }
}
