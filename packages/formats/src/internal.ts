// What the other packages of this repository share with this one. It is not part of the installed package's API.

export { escapeControls, flagWording } from "@melocoton/networks/wording";
export { extensionOf } from "./detect.js";
export { parseJson } from "./json.js";
export { checkFileSize, largestFile } from "./limits.js";
export { isNetworkShape } from "./network-shape.js";
export { readFormats, readWithWording } from "./read.js";
export { decodeText } from "./text.js";
export { unpack } from "./unpack.js";
export { writeFormats, writeWithWording } from "./write.js";
