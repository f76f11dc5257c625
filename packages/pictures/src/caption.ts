// The legend and the notes under a picture.
import { boundsOf, colours, fontSizes, glyphOf, type Scene, type Shape, type Text, textAt } from "./scene.js";
import { isolated, shortened, widthOf } from "./text.js";

/** Splits items into lines of at most `width`, or of a single item. */
function wrapped<Item>(items: readonly Item[], lengthOf: (item: Item) => number, width: number): Item[][] {
  const lines: Item[][] = [];
  let used = Infinity;
  for (const item of items) {
    used += lengthOf(item);
    if (used > width) {
      lines.push([]);
      used = lengthOf(item);
    }
    lines[lines.length - 1].push(item);
  }
  return lines;
}

/** Lays out a scene's legend and notes, centred below it. */
export function captionOf(scene: Scene): { swatches: Shape[]; texts: Text[] } {
  const drawing = boundsOf(scene);
  // A wide picture is shrunk to fit its page, and what it leaves out must still be readable then.
  const fontSize = Math.max(fontSizes.note, Math.round(drawing.width / 80));
  const width = Math.max(drawing.width, 320);
  const lengthOf = (text: string): number => widthOf([{ text }], fontSize);
  const [swatches, texts]: [Shape[], Text[]] = [[], []];
  let y = drawing.y + drawing.height / 2 + 0.4 * fontSize;

  const entries = [...scene.legend].map(([name, paint]) => {
    const text = isolated(shortened(name, 18));
    return { text, paint, length: lengthOf(text) + 2.5 * fontSize };
  });
  for (const line of wrapped(entries, ({ length }) => length, width)) {
    y += 1.5 * fontSize;
    let x = drawing.x - line.reduce((sum, { length }) => sum + length, -fontSize) / 2;
    for (const { text, paint, length } of line) {
      swatches.push({ ...glyphOf(text, [], paint, fontSize, 0), x: x + fontSize / 2, y });
      texts.push(textAt({ x: x + 1.5 * fontSize, y }, [{ text, colour: colours.muted }], fontSize, 1));
      x += length;
    }
  }
  for (const note of scene.notes) {
    // An isolated label stays in one piece.
    const words = note.match(/(?:\u2068.*?\u2069|[^ ])+/g) ?? [];
    for (const line of wrapped(words, (word) => lengthOf(`${word} `), width)) {
      y += 1.5 * fontSize;
      texts.push(textAt({ x: drawing.x, y }, [{ text: line.join(" "), colour: colours.muted }], fontSize));
    }
  }
  return { swatches, texts };
}
