import type { Feature } from "../daemon.js";

export const operations: Feature = () => {};
