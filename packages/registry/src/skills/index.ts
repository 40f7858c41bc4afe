// What the daemon needs at every start. Checking and signing a skill, with the parser, are in vetting.ts.
export { modulesOf } from "./content.js";
export { activeSkill, addSkill, listSkills, loadFiles, revokeSkill, type Skill } from "./rows.js";
export { migrations } from "./tables.js";
