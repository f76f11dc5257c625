// Formats that are known and not read. Naming them spares their users a message about some other format.
import { looksLikeOpb } from "./readers/opb.js";
import type { Source } from "./source.js";

interface Foreign {
  readonly name: string;
  readonly extensions: readonly string[];
  /** Tried on the start of the text. */
  readonly signature?: RegExp;
  readonly unless?: (source: Source) => boolean;
  readonly remedy: string;
}

const toLp = "HiGHS writes it as CPLEX .lp: highs --write_model_file model.lp";

const foreign: readonly Foreign[] = [
  {
    name: "an MPS file",
    extensions: ["mps", "qps"],
    signature: /^ROWS[ \t]*[\r\n][\s\S]{0,200}?^[ \t]+[NLGE][ \t]+\S/im,
    remedy: `${toLp} model.mps`,
  },
  {
    name: "a MiniZinc model",
    extensions: ["mzn", "fzn", "dzn"],
    signature:
      /^solve\b[^;]{0,300}?\b(minimize|maximize|satisfy)\b[^;]{0,2000};|^var (bool|int|-?\d+ ?\.\. ?-?\d+) ?: ?\w+/m,
    remedy: "MiniZinc's MIP solvers write it as CPLEX .lp, with --writeModel model.lp",
  },
  {
    name: "lp_solve's LP format, another language than CPLEX .lp",
    extensions: [],
    signature: /(^|\*\/)[ \t]*m(in|ax)(imi[sz]e)?[ \t]*:[^;\\{}"]*;/im,
    unless: (source) =>
      /^\s*[{[]|^[ \t]*(subject to|end)\s*$/im.test(source.head) ||
      (source.extension !== "lp" && (source.extension === "opb" || looksLikeOpb(source) !== undefined)),
    remedy: `lp_solve FILE -wfmps model.mps gives MPS, and ${toLp} model.mps`,
  },
  {
    name: "toulbar2's .cfn",
    extensions: ["cfn"],
    signature: /(?<![\s\S])\s*(#.*[\r\n]\s*){0,99}[{[]\s*"?problem"?[\s:]*[{[][^}\]]{0,500}mustbe/,
    remedy: "toulbar2 model.cfn -z=1 writes it as problem.wcsp, with the costs shifted and scaled",
  },
  {
    name: "XMLBIF",
    extensions: ["xmlbif", "bifxml"],
    signature: /(?<![\s\S])\s*(?=<)[\s\S]*<(!DOCTYPE )?BIF\b/i,
    remedy: "pgmpy reads it with XMLBIFReader, and writes BIF with BIFWriter",
  },
  {
    name: "a QPLIB file",
    extensions: ["qplib"],
    signature: /^[LDCQ][CBMIG][NBLDCQ]\b.{0,200}\s+m(in|ax)imi[sz]e\b/m,
    remedy: "QPLIB offers its instances as CPLEX .lp too",
  },
  {
    name: "a Bayesian network of Hugin, GeNIe or Netica",
    extensions: ["xdsl", "dne"],
    signature: /^potential\s*\([^)]{0,500}\)\s*\{|^<smile\b/m,
    remedy: "save it as BIF",
  },
  {
    name: "a DIMACS network of flows, paths or assignments",
    extensions: [],
    signature: /^p[ \t]+(min|max|asn|sp)[ \t]+\d+[ \t]+\d+/m,
    remedy: 'for a plain graph, write "p edge" and lines "e i j"',
  },
  {
    name: "a UAI model of logarithms (.LG)",
    extensions: ["lg"],
    remedy: "its base is not stated, so save plain weights",
  },
];

/** Why a file is not read, if it is in one of these formats. */
export function foreignFormat(source: Source): string | undefined {
  const found = foreign.find(
    ({ extensions, signature, unless }) =>
      extensions.includes(source.extension) || (signature?.test(source.head.slice(0, 65_536)) && !unless?.(source)),
  );
  return found && `this is ${found.name}, which is not read; ${found.remedy}`;
}
