export { limitGuesses } from "./guesses.js";
export type { KeySource } from "./key-source.js";
export { checkNewPassphrase, type KdfCost, openUnderPassphrase, sealUnderPassphrase } from "./passphrase.js";
export { migrations } from "./schema.js";
export { openVault, type Vault } from "./vault.js";
export type { Wallet } from "./wallets.js";
