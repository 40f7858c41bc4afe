// The one way in for files that people supply: policies, grants, manifests, keys, mnemonics and passphrases.
export { parseJsonDocument } from "./document.js";
export { decodeText, readTextFile } from "./text.js";
