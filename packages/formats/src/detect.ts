// Asks every format how sure it is that a file is its own. The surest wins, and nothing is read for want of a better.
import { InputError } from "@melocoton/core";
import { foreignFormat } from "./foreign.js";
import { formats, readFormats } from "./formats.js";
import { isNpy } from "./readers/npy-array.js";
import { type Claim, givenOptions, type ReadFormat, type Reading } from "./reading.js";
import type { Source } from "./source.js";

/** A format, and whether it rests only on the shape of the lines, so that an error may be due to the wrong one. */
export interface Detected {
  readonly format: ReadFormat;
  readonly isByShape?: boolean;
}

/** An extension outweighs any shape, and a signature outweighs both together. */
const worth: Readonly<Record<Claim | "extension", number>> = { hint: 1, shape: 2, extension: 4, signature: 8 };

function scoreOf(name: ReadFormat, source: Source, reading: Reading): number {
  const { recognise, extensions = [], isTable } = formats[name];
  const claim = recognise(source, reading);
  const isNamed = extensions.includes(source.extension) || (isTable && claim && /^[ct]sv$/.test(source.extension));
  return (claim ? worth[claim] : 0) + (isNamed ? worth.extension : 0);
}

function listed(subject: string, names: readonly ReadFormat[], { spell }: Reading): InputError {
  return new InputError(
    [subject, ...names.map((name) => `  ${spell("format", name)}: ${formats[name].title}`)].join("\n"),
  );
}

/** The one of several readings that the options mean. */
function choose(tied: readonly ReadFormat[], reading: Reading): ReadFormat {
  const { options, note, spell } = reading;
  const usable = tied.filter((name) => givenOptions(options).every((key) => formats[name].options?.includes(key)));
  if (usable.length === 1) return usable[0];
  const [first, list] = usable;
  if (usable.length === 2 && first === "matrix" && (list === "coo" || list === "edges")) {
    // A matrix needs no variable type, and a list of terms takes no dimension.
    if (options.dimension !== undefined) return "matrix";
    if (options.spin || options.binary) {
      note(
        `the file is ambiguous, and is read as ${formats[list].title}; ${spell("format", "matrix")} reads it as a matrix`,
      );
      return list;
    }
  }
  throw listed("the file fits several formats, so say which this is:", usable.length > 1 ? usable : tied, reading);
}

/** The format of a file. Where the contents fit several or none, the error lists them. */
export function detectFormat(source: Source, reading: Reading): Detected {
  if (isNpy(source.content)) return { format: "npy" };
  const refusal = foreignFormat(source);
  if (refusal) throw new InputError(refusal);
  const scores = readFormats.map((name) => scoreOf(name, source, reading));
  const best = Math.max(...scores);
  if (best === 0) {
    source.checkJson();
    throw listed("unrecognised file: it is in none of the formats that are read:", readFormats, reading);
  }
  const tied = readFormats.filter((_, at) => scores[at] === best);
  if (String(tied) === "matrix" && scores[readFormats.indexOf("edges")] > 0)
    reading.note(`the file is read as a matrix; ${reading.spell("format", "edges")} reads each row as a term`);
  return { format: tied.length === 1 ? tied[0] : choose(tied, reading), isByShape: best < worth.extension };
}
