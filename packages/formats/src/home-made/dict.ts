// People's own JSON and printed Python dicts: pairs as keys, or keys such as Q, linear, quadratic and offset.
import { InputError } from "@melocoton/core";
import { checkWhole, show } from "@melocoton/core/internal";
import type { Label } from "@melocoton/networks";
import { isRecord } from "../json.js";
import type { Claim, Format, Found, Reading } from "../reading.js";
import type { Source } from "../source.js";
import { columnsOf, plainName } from "./columns.js";
import { type Field, type Fields, fieldsOf, holdsTerms, isPairMap, isTermMap } from "./fields.js";
import { labelFrom } from "./keys.js";
import { isPairLines, parsePairLines } from "./pair-lines.js";
import { parsePython } from "./python.js";
import { TermReader } from "./term-reader.js";

function only({ found }: Fields, role: keyof Fields["found"]): Field | undefined {
  const [first, second] = found[role];
  if (second && (typeof first.value === "object" || found[role].some(({ value }) => value !== first.value)))
    throw new InputError(
      `both ${first.path} and ${second.path} give the ${role === "quadratic" ? "terms" : role}; delete one`,
    );
  return first;
}

function namesOf(field: Field | undefined): Label[] | undefined {
  // An object here describes the variables, or maps them to numbers in either direction.
  if (!Array.isArray(field?.value)) return undefined;
  // NetworkX lists its nodes as {"id": name}.
  const items = field.value.map((item) => (isRecord(item) && String(Object.keys(item)) === "id" ? item.id : item));
  if (items.some(isRecord)) {
    if (/nodes$|vertices$/i.test(field.path))
      throw new InputError(`${field.path}: only the names of vertices are read`);
    return undefined;
  }
  const names = items.map(labelFrom);
  if (names.includes(undefined) || new Set(names).size < names.length)
    throw new InputError(`${field.path}: expected distinct names or numbers`);
  return names as Label[];
}

/** The type that the file states: by a key for it, or else by the words "QUBO", "binary", "Ising" or "spin". */
function typeOf(fields: Fields): "spin" | "binary" | undefined {
  const field = only(fields, "type");
  const words = (field ? [plainName(String(field.value))] : fields.words).join("_");
  // dimod calls a model of spins binary too.
  const [isBinary, isSpin] = [/qubo|bool|binary(?!_?quadratic)/.test(words), /ising|spin/.test(words)];
  if (isBinary !== isSpin) return isSpin ? "spin" : "binary";
  if (field && /type/i.test(field.path))
    throw new InputError(`${field.path}: expected SPIN or BINARY, found ${show(field.value)}`);
  return undefined;
}

function senseOf(field: Field | undefined): "min" | "max" {
  if (!field) return "min";
  const { path, value } = field;
  if (typeof value === "boolean" && /imi[sz]e$/i.test(path)) return /max\w+$/i.test(path) === value ? "max" : "min";
  if (typeof value === "string" && /^m(in|ax)/i.test(value)) return /^max/i.test(value) ? "max" : "min";
  throw new InputError(`${path}: expected "minimize" or "maximize", found ${show(value)}`);
}

const numpyArray = /^\s*(\w+\.)?(array|matrix)\(\s*\[\s*\[\s*[-\d.]/;

/** The object that a value stands for. pyqubo and dimod return (Q, offset) and (h, J, offset). */
function recordOf(value: unknown, { head }: Source): Record<string, unknown> {
  if (isTermMap(value)) return { terms: value };
  if (holdsTerms(value)) return value;
  const items = isRecord(value) ? Object.values(value) : Array.isArray(value) ? value : [];
  if (items.length === 1 && isPairMap(items[0])) return { terms: items[0] };
  if (Array.isArray(value) && value.length === 2 && isPairMap(value[0]) && typeof value[1] === "number")
    return { terms: value[0], offset: value[1] };
  if (Array.isArray(value) && value.length <= 3 && isRecord(value[0]) && isPairMap(value[1]))
    return { linear: value[0], quadratic: value[1], offset: value[2] ?? 0 };
  if (Array.isArray(value) && typeof value[0] === "object")
    return { [numpyArray.test(head) ? "matrix" : "terms"]: value };
  throw new InputError('expected pairs as keys, such as (0, 1), or a key such as "Q" or "quadratic"');
}

function readDict(source: Source, reading: Reading): Found {
  const parse = isPairLines(source) ? parsePairLines : parsePython;
  const fields = fieldsOf(recordOf(source.record ? source.exactJson : parse(source.text), source));
  const [quadratic, linear, offset, size] = (["quadratic", "linear", "offset", "size"] as const).map((role) =>
    only(fields, role),
  );
  const names = namesOf(only(fields, "labels"));
  const n = size && checkWhole(size.value, size.path, 1);
  const reader: TermReader = new TermReader(names, n);
  const { terms } = reader;
  if (linear && !Array.isArray(linear.value)) reader.linear(linear);
  if (quadratic) reader.quadratic(quadratic);
  if (linear && Array.isArray(linear.value)) reader.linear(linear);
  if (linear && reader.diagonal.some(Boolean)) {
    if (String(Object.values(linear.value as object)) === String(reader.diagonal))
      throw new InputError(
        `${linear.path} repeats the diagonal of ${quadratic?.path}, so it may be meant to count once or twice; delete one`,
      );
    reading.note(`both ${linear.path} and the diagonal of ${quadratic?.path} count`);
  }
  reader.path = offset?.path ?? "";
  if (offset) terms.constants.push(reader.weight(offset.value));
  reader.path = size?.path ?? "";
  if (names && terms.labels.length > names.length)
    throw new InputError(`the terms have the variable ${show(terms.labels[names.length])}, which is not listed`);
  if (n) terms.fillUp(n);
  const type = typeOf(fields);
  const options = { ...reading.options, ...(type && { spin: type === "spin", binary: type === "binary" }) };
  const isGraph =
    reader.hasBareEdges || (/edges$|links$/i.test(quadratic?.path ?? "") && /max_?cut/.test(String(fields.words)));
  const extra = linear ?? (terms.constants.some(Boolean) ? offset : undefined);
  if (options.objective && extra) throw new InputError(`${extra.path}: this is no part of a graph`);
  const problem =
    isGraph || options.objective
      ? terms.graphProblem({ ...reading, options })
      : terms.problem({ ...reading, options }, senseOf(only(fields, "sense")));
  if (fields.unused.length > 0)
    reading.note(
      `these keys are not used: ${fields.unused
        .slice(0, 20)
        .map(({ path }) => path)
        .join(", ")}`,
    );
  return { problem };
}

function recognise(source: Source): Claim | undefined {
  const { record, longProblem } = source;
  if (longProblem) return undefined;
  if (record) return isTermMap(record) || (holdsTerms(record) && /\d/.test(source.head)) ? "shape" : undefined;
  const start = source.firstLines(20, /^#/).join(" ").slice(0, 100_000);
  const isList =
    /^\[(\s*[[(]\s*([[(][^[\]()]{1,99}[)\]]|([-\d]+|'[^']*'|"[^"]*")\s*,\s*([-\d]+|'[^']*'|"[^"]*"))\s*,\s*(np\.\w+\()?[-+\d.e]+\s*[)\]]+\s*,?){2}/.test(
      start,
    );
  const isNested = /^\{\s*\d+\s*:\s*\{\s*\d+\s*:\s*[-\d.]/.test(start);
  if (isList || isNested || numpyArray.test(start) || isPairLines(source)) return "shape";
  const opening = /^(\w[\w ]{0,40}[:=]\s*)?([\w.]*\(\s*(<[^,]*>,\s*)?)?[{[]/.test(start);
  const hasPair = /[{,]\s*\([^{}:]{0,300},[^{}:]{0,300}\)\s*:\s*(np\.\w+\()?[-+\u2212]?[\d.]/.test(start);
  const hasKey =
    /^(\{\s*('[^']*'.*)?'(Q|J|qubo|quadratic)'\s*:|(h\s*=.*\s)?(Q|J|qubo|quadratic)\s*=)\s*([\w.]+\()?[{[]/.test(start);
  const names = /^\[\s*\{([^{}]{0,300})\}/.exec(start)?.[1].match(/\w+(?=["']\s*:)/g) ?? [];
  return (opening && (hasPair || hasKey)) || Math.min(...Object.values(columnsOf(names))) >= 0 ? "shape" : undefined;
}

/** The format `dict`. */
export const dict: Format = {
  title: "a printed Python dict, or JSON with pairs as keys or with keys such as Q, linear and quadratic",
  options: ["objective"],
  comment: /^\s*#/,
  lacksConstant: true,
  recognise,
  read: readDict,
};
