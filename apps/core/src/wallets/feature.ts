import type { Feature } from "../daemon.js";

export const wallets: Feature = () => {};
