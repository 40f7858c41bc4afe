import type { Role } from "@clavion/types/internal";
import { authApi, type Proof, type ProofPurpose, proofMessage, type Session } from "@clavion/types/internal/api/auth";
import { callOpen, daemonNow, hasReason, hasStatus } from "../api/http.js";
import { createSignal } from "../ui/signal.js";
import { type ConsoleRole, deleteKey, generateKey, loadKey, saveKey } from "./key-store.js";

export type SignIn =
  | { readonly state: "checking" }
  | { readonly state: "in"; readonly serverId: string; readonly role: Role }
  | { readonly state: "out"; readonly problem?: string }
  | { readonly state: "unreachable"; readonly problem: string };

export const signIn = createSignal<SignIn>({ state: "checking" });

const RENEW_EARLY_MS = 30_000;
let session: Session | undefined;
let renewing: Promise<Session | undefined> | undefined;

type Challenge = { challenge: string; serverId: string };

function hex(bytes: ArrayBuffer): string {
  return Array.from(new Uint8Array(bytes), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

function newChallenge(role: ConsoleRole): Promise<Challenge> {
  return callOpen(authApi.challenge, { body: { role } });
}

async function prove(
  purpose: ProofPurpose,
  role: ConsoleRole,
  key: CryptoKeyPair,
  { challenge, serverId }: Challenge,
): Promise<Proof & { role: ConsoleRole }> {
  const publicKey = hex(await crypto.subtle.exportKey("raw", key.publicKey));
  const message = proofMessage({ purpose, serverId, role, publicKey, challenge });
  const signature = hex(await crypto.subtle.sign("Ed25519", key.privateKey, message));
  return { role, publicKey, challenge, signature };
}

/** `undefined` if this browser has no key that the daemon accepts. */
async function signInWithKey(): Promise<Session | undefined> {
  // The first challenge also says which daemon this is, and so which key and role to use.
  const first = await newChallenge("operator");
  const key = await loadKey(first.serverId);
  if (!key) return undefined;
  const { role = "operator" } = key;
  const challenge = role === "operator" ? first : await newChallenge(role);
  try {
    return await callOpen(authApi.session, { body: await prove("session", role, key, challenge) });
  } catch (error) {
    if (hasStatus(error, 401)) return undefined;
    throw error;
  }
}

/** Such as "Firefox on Linux": how this browser is listed among the operators, and named in the audit log. */
function browserName(): string {
  const first = (names: string[]): string | undefined => names.find((name) => navigator.userAgent.includes(name));
  const browser = first(["Firefox", "Edg", "Chrome", "Safari"])?.replace("Edg", "Edge") ?? "Browser";
  const system = first(["iPhone", "iPad", "Android", "Windows", "Mac", "Linux"]);
  return system ? `${browser} on ${system}` : browser;
}

function begin(started: Session): void {
  session = started;
  signIn.set({ state: "in", serverId: started.serverId, role: started.principal.role });
}

async function enrolAs(role: ConsoleRole, token: string): Promise<void> {
  const [key, challenge] = await Promise.all([generateKey(), newChallenge(role)]);
  const proof = await prove("enrol", role, key, challenge);
  const started = await callOpen(authApi.enrol, { body: { ...proof, token, name: browserName() } });
  await saveKey(started.serverId, { ...key, role });
  // Asks the browser not to evict the key when the disk is short; it may refuse.
  void navigator.storage.persist();
  begin(started);
}

/** A token doesn't show which role it is for, and the daemon's refusal of the wrong one doesn't use it up. */
export async function enrol(token: string): Promise<void> {
  try {
    await enrolAs("operator", token);
  } catch (error) {
    if (!hasReason(error, "wrong_role")) throw error;
    await enrolAs("approver", token);
  }
}

/** What the daemon will let this browser do. It only spares requests and buttons: the daemon checks every call. */
export function useRole(): Role | undefined {
  const current = signIn.use();
  return current.state === "in" ? current.role : undefined;
}

/** Signs in with this browser's key or, where it has none that works, enrols a new one with a link's token. */
export async function startSession(linkToken?: string): Promise<void> {
  if (!window.isSecureContext) {
    return signIn.set({ state: "out", problem: "Browsers keep keys only for https and localhost. Use one of those." });
  }
  try {
    const known = await signInWithKey();
    if (known) begin(known);
    else if (linkToken) await enrol(linkToken);
    else signIn.set({ state: "out" });
  } catch (error) {
    const problem = (error as Error).message;
    signIn.set({ state: hasStatus(error, 0) || hasStatus(error, 503) ? "unreachable" : "out", problem });
  }
}

/** A live bearer token, other than one that the daemon has just `refused`. It is kept in memory alone. */
export async function sessionToken(refused?: string): Promise<string> {
  if (session && session.token !== refused && session.expiresAt - daemonNow() > RENEW_EARLY_MS) return session.token;
  renewing ??= signInWithKey().finally(() => {
    renewing = undefined;
  });
  session = await renewing;
  if (session) {
    begin(session);
    return session.token;
  }
  const problem = "The daemon no longer knows this browser: it was revoked, or another daemon has this address now.";
  if (signIn.get().state === "in") signIn.set({ state: "out", problem });
  throw new Error(problem);
}

/** Destroys this browser's key. */
export async function signOut(): Promise<void> {
  const current = signIn.get();
  if (current.state === "in") await deleteKey(current.serverId);
  session = undefined;
  signIn.set({ state: "out" });
}
