import { X509Certificate } from "node:crypto";
import { rootCertificates } from "node:tls";
import fc from "fast-check";
import { expect, it } from "vitest";
import { formatConnectionString, isLoopback, parseEndpoint } from "./endpoint.js";
import { ISCLError } from "./error.js";

const [first, second] = rootCertificates.slice(0, 2).map((pem) => new X509Certificate(pem));
const authorities = [String(first), String(second)];
const cert = first?.raw.toString("base64url") ?? "";

it.each([
  ["vault.example", "https://vault.example:3100"],
  ["192.0.2.7", "https://192.0.2.7:3100"],
  ["2001:db8::1", "https://[2001:db8::1]:3100"],
])("reads back the connection string for %s", (host, url) => {
  const text = formatConnectionString({ host, port: 3100, authorities, bootstrapToken: "a+b/c&d" });
  expect(parseEndpoint(text)).toEqual({ url, authorities, bootstrapToken: "a+b/c&d" });
});

it("reads a string that was folded, padded or put in capitals on its way", () => {
  const text = ` CLAVION://Vault.Example:443/?cert=${cert.replace(/.{70}/g, "$&\r\n  ")}\n`;
  expect(parseEndpoint(text)).toEqual({ url: "https://vault.example", authorities: [String(first)] });
});

it.each([
  [`clavion:host:1?cert=${cert}`, "must start with clavion://"],
  [`clavion://?cert=${cert}`, "has no host"],
  [`clavion://:3100?cert=${cert}`, "has no host"],
  [`clavion://a%b:1?cert=${cert}`, "has a host that is neither a name nor an address"],
  [`clavion://me@host:1?cert=${cert}`, "has a user name"],
  [`clavion://host?cert=${cert}`, "has no port"],
  [`clavion://[::1]?cert=${cert}`, "has no port"],
  [`clavion://host:65536?cert=${cert}`, "has a port that is not a number from 1 to 65535"],
  [`clavion://host:1/v1?cert=${cert}`, "has a path after its port"],
  ["clavion://host:1?", "has no cert"],
  ["clavion://host:1?cert=", "has an empty cert"],
  ["clavion://host:1?cert=a*b", "has a cert that is not base64url"],
  [`clavion://host:1?cert=${cert.slice(0, -20)}`, "has a cert that is cut short"],
  [`clavion://host:1?cert=${cert}&token=x`, 'has a part "token" besides cert and bootstrap_token'],
  [`clavion://host:1?cert=${cert}&bootstrap_token=`, "has an empty bootstrap_token"],
  [`clavion://host:1?cert=${cert}&bootstrap_token=x`, "has more than one bootstrap_token"],
  ["127.0.0.1:3100?", "must be a URL such as http://127.0.0.1:3100"],
  [`https://host:1?cert=${cert}`, "can't hold a user, a password or a query"],
])("names what is wrong (%#), and never repeats the bootstrap token", (text, problem) => {
  const parse = () => parseEndpoint(`${text}&bootstrap_token=hush`);
  expect(parse).toThrow(problem);
  expect(parse).not.toThrow("hush");
});

it("keeps a URL's path, for a daemon behind a proxy", () => {
  expect(parseEndpoint("https://example.com/clavion/").url).toBe("https://example.com/clavion");
});

it("answers any damage to a string with an endpoint that is still pinned, or a plain refusal", () => {
  const whole = `clavion://host:3100?cert=${cert}`;
  const damage = fc.string({ unit: fc.constantFrom(..."[]:/?#@&=%\\ x0"), maxLength: 3 });
  fc.assert(
    fc.property(fc.nat(32), fc.nat(3), damage, (at, cut, inserted) => {
      try {
        const { url, authorities } = parseEndpoint(whole.slice(0, at) + inserted + whole.slice(at + cut));
        return url.startsWith("https://") && authorities.length === 1;
      } catch (error) {
        return error instanceof ISCLError && error.code === "bad_configuration";
      }
    }),
    { seed: 3100, numRuns: 1000 },
  );
});

it("knows loopback from what only looks like it", () => {
  const hosts = ["localhost", "127.8.0.1", "[::1]", "::1", "127.0.0.1.example", "localhost.example", "0.0.0.0", "::"];
  expect(hosts.filter(isLoopback)).toEqual(hosts.slice(0, 4));
});
