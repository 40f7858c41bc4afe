import type { Commands } from "../cli/command.js";

export const operationsCommands: Commands = () => {};
