import type { Commands } from "../cli/command.js";

export const grantCommands: Commands = () => {};
