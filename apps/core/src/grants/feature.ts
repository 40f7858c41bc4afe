import type { Feature } from "../daemon.js";

export const grants: Feature = () => {};
