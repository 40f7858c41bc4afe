export { sha256Of } from "./content.js";
export { folderSource, readListedFiles, uploadSource } from "./files.js";
export { scanFile } from "./scan.js";
export { publisherAddressOf, signManifest } from "./signature.js";
export { vetSkill } from "./vet.js";
