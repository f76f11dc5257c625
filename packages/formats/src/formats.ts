// The table of the formats that are read.
import { dict } from "./home-made/dict.js";
import { edges } from "./home-made/edges.js";
import { sizedMatrix } from "./home-made/sized-matrix.js";
import { lp } from "./lp/lp.js";
import { appQudo, appTensor } from "./readers/app-json.js";
import { bif } from "./readers/bif.js";
import { bqm } from "./readers/bqm.js";
import { bqpjson } from "./readers/bqpjson.js";
import { cnf, wcnf } from "./readers/clauses.js";
import { coo } from "./readers/coo.js";
import { dimacsGraph } from "./readers/dimacs-graph.js";
import { biqMac, orLibrary, qpbo, qs } from "./readers/half-matrix.js";
import { json } from "./readers/json.js";
import { matrix } from "./readers/matrix.js";
import { matrixMarket } from "./readers/matrix-market.js";
import { maxCut } from "./readers/maxcut.js";
import { npy } from "./readers/npy.js";
import { opb } from "./readers/opb.js";
import { qbsolv } from "./readers/qbsolv.js";
import { uai } from "./readers/uai.js";
import { wcsp } from "./readers/wcsp.js";
import type { Format, ReadFormat } from "./reading.js";

/** Each format by its name. */
export const formats: Readonly<Record<ReadFormat, Format>> = {
  json: json,
  matrix: matrix,
  npy: npy,
  qudo: appQudo,
  "tensor-qudo": appTensor,
  qubo: qbsolv,
  coo: coo,
  bqm: bqm,
  maxcut: maxCut,
  qpbo: qpbo,
  biqmac: biqMac,
  orlib: orLibrary,
  wcsp: wcsp,
  uai: uai,
  edges: edges,
  dict: dict,
  "sized-matrix": sizedMatrix,
  lp: lp,
  qs: qs,
  mtx: matrixMarket,
  bqpjson: bqpjson,
  cnf: cnf,
  wcnf: wcnf,
  opb: opb,
  graph: dimacsGraph,
  bif: bif,
};

/** The names of the formats. */
export const readFormats: readonly ReadFormat[] = Object.keys(formats) as ReadFormat[];
