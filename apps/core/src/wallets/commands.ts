import type { Commands } from "../cli/command.js";

export const walletCommands: Commands = () => {};
