// What the other packages of this repository share with this one. It is not part of the installed package's API.

export { escapeControls, flagWording } from "@melocoton/networks/wording";
export { answerFields } from "./answer-fields.js";
export { unpack } from "./containers/unpack.js";
export { jointCsv } from "./csv.js";
export { formats, readFormats } from "./formats.js";
export { objectives } from "./graph.js";
export { parseJson } from "./json.js";
export { checkFileSize, largestFile } from "./limits.js";
export { isNetworkShape } from "./network-shape.js";
export { splitPairs } from "./pairs.js";
export { readWithWording } from "./read.js";
export { extensionOf } from "./source.js";
export { decodeText } from "./text.js";
export { writeFormats, writeWithWording } from "./write.js";
