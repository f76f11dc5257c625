// How each tensor of a graph looks. Names take room, so paint and a legend stand in for those that repeat.
import type { Family } from "./outline.js";
import { costPaint, fontSizes, type Glyph, glyphOf, layerPaint, layerPaints, type Paint, plusGlyph } from "./scene.js";
import { fullName, isolated, shortened } from "./text.js";

/** Beyond this many tensors, those that have only a number are plain discs. */
const mostNumbered = 60;

/** A glyph for each of some tensors. The names of those without text are added to `legend`. */
export function glyphsOf(families: readonly Family[], legend: Map<string, Paint>): Glyph[] {
  const layers = [...new Set(families.filter(({ role }) => role === "layer").map(({ name }) => name))];
  const square = (name: string, paint: Paint, side: number): Glyph => {
    legend.set(name, paint);
    return glyphOf(fullName(name), [], paint, side, 0);
  };
  const pill = (name: string, text: string, paint: Paint): Glyph =>
    glyphOf(fullName(name), [{ text: isolated(text) }], paint, 26, fontSizes.note);
  return families.map(({ role, name }) => {
    if (role === "plus") return plusGlyph(15);
    if (name === "costs") return square(name, costPaint, 13);
    if (role === "layer") {
      if (layers.length <= layerPaints.length) return square(name, layerPaint(layers.indexOf(name)), 18);
      // A gate is named after its outputs, which would make it several times as wide.
      return pill(name, shortened(name.replace(/^gate to .*/s, "gate"), 8), layerPaint(0));
    }
    if (role === "numbered" && families.length > mostNumbered)
      return { ...glyphOf(name, [], costPaint, 13, 0), isRound: true };
    return pill(name, shortened(name), costPaint);
  });
}
