import type { Commands } from "../cli/command.js";

export const policyCommands: Commands = () => {};
