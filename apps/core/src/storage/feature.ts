import type { Feature } from "../daemon.js";

export const storage: Feature = () => {};
