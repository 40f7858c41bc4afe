import type { Feature } from "../daemon.js";

export const audit: Feature = () => {};
