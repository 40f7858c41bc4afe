import type { Feature } from "../daemon.js";

export const operatorConsole: Feature = () => {};
