// The one way in for files that people supply: policies, grants, manifests, keys, mnemonics and passphrases.
export { parseJsonDocument } from "./document.js";
export { findJsonMember } from "./edit.js";
export { nearestName } from "./suggestion.js";
export { decodeText, readTextFile } from "./text.js";
