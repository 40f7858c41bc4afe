import { createChains } from "@clavion/chain";
import { ClavionError, chainName } from "@clavion/types/internal";
import type { Env } from "../config.js";
import { checkChain } from "../operations/chain-checks.js";

const MAX_URLS = 8;
const MAX_URL_LENGTH = 2048;

function faultOf(url: string): string | undefined {
  if (url.length > MAX_URL_LENGTH) return `is over ${MAX_URL_LENGTH} characters long`;
  if (/^wss?:/i.test(url)) return "is a WebSocket address. Give the provider's https:// one";
  if (!/^https?:\/\//i.test(url) || !URL.canParse(url)) return "is not an http:// or https:// address";
  return undefined;
}

/** URLs as a person pastes them: with commas or line ends between them, and perhaps in quotes. No error repeats one. */
export function readRpcUrls(text: string): string[] {
  const words = text.split(/[\s,]+/).map((word) => word.replace(/^["'<“‘]|["'>”’]$/g, ""));
  const urls = [...new Set(words.filter(Boolean))];
  if (urls.length === 0) throw new ClavionError("bad_request", "No RPC URL was given.");
  if (urls.length > MAX_URLS) throw new ClavionError("bad_request", `A chain takes at most ${MAX_URLS} RPC URLs.`);
  for (const [index, url] of urls.entries()) {
    const fault = faultOf(url);
    if (fault) throw new ClavionError("bad_request", `${urls.length > 1 ? `URL ${index + 1}` : "The URL"} ${fault}.`);
  }
  return urls;
}

/** Throws unless every URL answers as this chain. Gives what else `doctor` would say against them. */
export async function tryRpcUrls(chainId: number, urls: readonly string[], env: Env): Promise<string[]> {
  const trial = createChains({ urls: new Map(), env });
  trial.useStored(new Map([[chainId, urls]]));
  const findings = await checkChain(trial.get(chainId), []).finally(() => trial.close());
  const faults = findings.filter((finding) => finding.level !== "ok");
  const unusable = faults.filter(({ check }) => check === "rpc").map(({ message }) => message);
  if (unusable.length > 0) {
    const remedy = `Nothing was stored. Check that the URL is for ${chainName(chainId)}, and its API key.`;
    throw new ClavionError("bad_request", `${unusable.join(" ")} ${remedy}`);
  }
  return faults.map(({ message, remedy }) => `${message} ${remedy}`);
}
