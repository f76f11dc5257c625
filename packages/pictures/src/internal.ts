// What the other packages of this repository share with this one. It is not part of the installed package's API.
export { drawForms, drawWithWording } from "./draw.js";
