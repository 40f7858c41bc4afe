import { type Hex, inertText } from "@clavion/types/internal";

const FRAGMENT = 8;
const HIDDEN = "[hidden]";

export interface Redactor {
  text(untrusted: string): string;
  /** Revert data, unless it is not hex or spells out a secret. */
  data(untrusted: unknown): Hex | undefined;
}

function percentDecoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function basicCredentials(url: URL): string | undefined {
  if (!url.username && !url.password) return undefined;
  return Buffer.from(`${percentDecoded(url.username)}:${percentDecoded(url.password)}`).toString("base64");
}

function secretsOf(url: URL): string[] {
  const places = [url.host, url.hostname, ...url.pathname.split("/"), ...url.search.split(/[?&=]/)];
  const labels = url.hostname.split(".").filter((label) => label.length >= FRAGMENT);
  const parts = [url.username, url.password, basicCredentials(url) ?? "", ...labels];
  const forms = [...parts, ...places.filter((place) => place.length >= 4)].flatMap((part) => [
    part,
    percentDecoded(part),
  ]);
  return [...new Set(forms.filter(Boolean).map((form) => form.toLowerCase()))].sort((a, b) => b.length - a.length);
}

/** Providers echo the URL or the key in their errors: whole, re-encoded or cut short. Any part of a URL may be the key. */
export function createRedactor(url: URL): Redactor {
  const secrets = secretsOf(url);
  const whole = new RegExp(secrets.map((secret) => secret.replace(/[^\w]/g, "\\$&")).join("|"), "gi");
  const fragments = secrets.flatMap((secret) =>
    Array.from({ length: Math.max(0, secret.length - FRAGMENT + 1) }, (_, at) => secret.slice(at, at + FRAGMENT)),
  );
  const holdsFragment = (text: string): boolean => fragments.some((fragment) => text.toLowerCase().includes(fragment));
  return {
    text(untrusted) {
      const cleared = untrusted
        .slice(0, 2000)
        .replace(/\b(?:https?|wss?)(?::|%3A)\S+/gi, HIDDEN)
        .replace(/\S+/g, (word) => (holdsFragment(word) ? HIDDEN : word.replace(whole, HIDDEN)))
        .replace(whole, (secret) => (/\s/.test(secret) ? HIDDEN : secret));
      return inertText(cleared, 300);
    },
    data(untrusted) {
      if (typeof untrusted !== "string" || untrusted.length > 65_536 || !/^0x([0-9a-f]{2})*$/i.test(untrusted)) {
        return undefined;
      }
      const spelt = Buffer.from(untrusted.slice(2), "hex").toString("latin1");
      return holdsFragment(spelt) ? undefined : (untrusted as Hex);
    },
  };
}
