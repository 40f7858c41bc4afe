import type { Commands } from "../cli/command.js";

export const storageCommands: Commands = () => {};
