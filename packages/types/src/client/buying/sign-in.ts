// x402's `sign-in-with-x`: a seller lets a wallet in on its signature, where it has paid before or nothing is for sale.
import * as z from "zod";
import type { Address } from "../../address.js";
import { chainsApi } from "../../api/chains.js";
import { evmApi } from "../../api/evm.js";
import { grantsApi } from "../../api/grants.js";
import { walletsNamed } from "../../api/wallet-names.js";
import { walletsApi } from "../../api/wallets.js";
import { ClavionError } from "../../errors.js";
import { checkSignIn, type SignInFields, signInText } from "../../sign-in.js";
import { inertText } from "../../text.js";
import type { Caller } from "../caller.js";
import { ISCLError, localError } from "../error.js";
import { discard, type Exchange, exchange, type Send } from "./seller.js";

const HEADER = "sign-in-with-x";
/** The daemon ends the wait for a person long before this. */
const LONGEST_WAIT_MS = 2 * 24 * 3_600_000;

const requiredSchema = z.object({
  accepts: z.array(z.unknown()).default([]),
  extensions: z.object({
    [HEADER]: z.object({
      info: z.looseObject({ domain: z.string(), uri: z.string(), version: z.literal("1") }),
      supportedChains: z.array(z.object({ chainId: z.string(), type: z.string() })),
    }),
  }),
});
type Challenge = z.output<typeof requiredSchema>["extensions"][typeof HEADER];

const answerSchema = z.union([
  z.object({ result: z.string() }),
  z.object({ error: z.object({ message: z.string(), data: z.object({ error: z.string() }).optional() }) }),
]);

interface Options {
  readonly wallet: string | undefined;
  readonly signal: AbortSignal | undefined;
}

function requiredBy(response: Response): z.output<typeof requiredSchema> | undefined {
  const header = response.status === 402 && response.headers.get("payment-required");
  try {
    return header ? requiredSchema.parse(JSON.parse(Buffer.from(header, "base64").toString())) : undefined;
  } catch {
    return undefined;
  }
}

/** Otherwise a seller could pass on another site's challenge, and sign in there as the wallet. */
function assertOwnOrigin({ domain, uri }: Challenge["info"], { host, origin }: URL): void {
  if (domain === host && URL.canParse(uri) && new URL(uri).origin === origin) return;
  const asked = `"${inertText(domain, 100)}" at "${inertText(uri, 200)}"`;
  throw localError("bad_request", `${origin} asks for a sign-in to ${asked}, which is not itself. Nothing was signed.`);
}

async function onlyWallet(daemon: Caller, { wallet, signal }: Options): Promise<Address> {
  const { wallets } = await daemon.call(walletsApi.list, {}, { signal });
  const [chosen, another] = walletsNamed(wallets, wallet);
  if (chosen && !another) return chosen.address;
  throw localError("bad_request", "Say which of this client's wallets is to sign in.");
}

/** The chains on which a grant covers this sign-in. */
async function grantedChains(daemon: Caller, address: Address, domain: string, { signal }: Options): Promise<number[]> {
  const { grants } = await daemon.call(grantsApi.budgets, {}, { signal });
  return grants
    .filter(
      ({ status, wallet, domains }) => status === "active" && wallet.address === address && domains?.includes(domain),
    )
    .map(({ chainId }) => chainId);
}

function fieldsOf({ info }: Challenge, address: Address, chainId: number): SignInFields {
  try {
    // The header has no place for a scheme.
    return checkSignIn({ ...info, scheme: undefined, statement: info.statement || undefined, address, chainId });
  } catch (error) {
    throw error instanceof ClavionError ? localError("bad_request", error.message) : error;
  }
}

async function headerFor(daemon: Caller, fields: SignInFields, { signal }: Options): Promise<string> {
  const { chainId, address } = fields;
  const body = { jsonrpc: "2.0", id: 1, method: "personal_sign", params: [signInText(fields), address] };
  const options = { signal, timeoutMs: LONGEST_WAIT_MS };
  const answer = answerSchema.parse(await daemon.call(evmApi.jsonRpc, { params: { chainId }, body }, options));
  if ("error" in answer) {
    const message = `The sign-in to ${fields.domain} was not signed. ${answer.error.message}`;
    throw new ISCLError(0, { error: answer.error.data?.error ?? "policy_denied", message });
  }
  const proof = { ...fields, version: "1", chainId: `eip155:${chainId}`, type: "eip191", signature: answer.result };
  return Buffer.from(JSON.stringify(proof)).toString("base64");
}

async function signIn(
  daemon: Caller,
  challenge: Challenge,
  { url, mayAsk }: { url: URL; mayAsk: boolean },
  options: Options,
): Promise<string | undefined> {
  assertOwnOrigin(challenge.info, url);
  const address = await onlyWallet(daemon, options);
  const candidates = await grantedChains(daemon, address, url.host, options);
  if (mayAsk) {
    const { chains } = await daemon.call(chainsApi.list, {}, { signal: options.signal });
    candidates.push(...chains.map(({ chainId }) => chainId));
  }
  const chainId = candidates.find((id) =>
    challenge.supportedChains.some((chain) => chain.chainId === `eip155:${id}` && chain.type === "eip191"),
  );
  if (chainId !== undefined) return headerFor(daemon, fieldsOf(challenge, address, chainId), options);
  if (!mayAsk) return undefined;
  throw localError("bad_request", `${url.origin} takes no sign-in on a chain that Clavion has an RPC URL for.`);
}

/**
 * Answers a 402 reply's challenge, once, and gives the seller's next answer. Undefined if it doesn't sign in. Where the
 * seller also takes payment, only a grant that names its domain leads to a sign-in, and one that fails leaves it to pay.
 */
export async function answerChallenge(
  daemon: Caller,
  send: Send,
  { request, response }: Exchange,
  options: Options,
): Promise<Exchange | undefined> {
  const required = requiredBy(response);
  if (!required || request.headers.has(HEADER)) return undefined;
  const mayAsk = required.accepts.length === 0;
  let header: string | undefined;
  try {
    header = await signIn(daemon, required.extensions[HEADER], { url: request.url, mayAsk }, options);
  } catch (error) {
    if (!mayAsk && error instanceof ISCLError && !options.signal?.aborted) return undefined;
    await discard(response);
    throw error;
  }
  if (header === undefined) return undefined;
  await discard(response);

  const headers = new Headers(request.headers);
  headers.set(HEADER, header);
  const answer = await exchange(send, { ...request, headers }, options.signal);
  // A payment may follow, and its request is kept for retries.
  answer.request.headers.delete(HEADER);
  return answer;
}
