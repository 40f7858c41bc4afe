// Sign-In with Ethereum, EIP-4361.
import * as z from "zod";
import { addressSchema } from "./address.js";
import { ClavionError } from "./errors.js";

export const MAX_SIGN_IN_CHARACTERS = 4096;
/** Every card shows this much of a field. */
const MAX_FIELD_CHARACTERS = 500;
/** With a port. */
const MAX_HOST_CHARACTERS = 259;
const MAX_RESOURCES = 10;

const ASKS = " wants you to sign in with your Ethereum account:";
const LABEL = "[a-z0-9](?:[a-z0-9-]{0,61}[a-z0-9])?";
const HOST = new RegExp(`^(?:${LABEL}(?:\\.${LABEL})*|\\[[0-9a-f:.]{2,45}\\])(?::[1-9]\\d{0,4})?$`, "i");
const URI = /^[a-z][a-z0-9+.-]*:[\w\-.~:/?#[\]@!$&'()*+,;=%]+$/i;

const field = z.string().max(MAX_FIELD_CHARACTERS, {
  error: `must have at most ${MAX_FIELD_CHARACTERS} characters`,
  abort: true,
});
const uri = field.regex(URI, "must be a URI");
const time = z.iso.datetime({ offset: true, error: "must be a time such as 2027-01-01T00:00:00Z" }).max(40);

export const signInDomainSchema = z
  .string()
  .max(MAX_HOST_CHARACTERS, { error: "is longer than any host name", abort: true })
  .regex(HOST, "must be a host name in ASCII, with its port if it has one, such as app.example.com");

const signInSchema = z.object({
  scheme: z.enum(["https", "http"], "must be https or http").optional(),
  domain: signInDomainSchema,
  address: addressSchema,
  statement: field.regex(/^[\x20-\x7e]+$/, "must be one line of printable ASCII").optional(),
  uri,
  chainId: z.int("must be a chain's id").positive("must be a chain's id"),
  nonce: field.regex(/^[a-z0-9]{8,}$/i, "must be at least 8 letters and digits"),
  issuedAt: time,
  expirationTime: time.optional(),
  notBefore: time.optional(),
  requestId: field.regex(/^[\w\-.~:@!$&'()*+,;=%]*$/, "must hold only what a URI's path may").optional(),
  resources: z.array(uri).max(MAX_RESOURCES, `must be at most ${MAX_RESOURCES}`).optional(),
});
export type SignInFields = z.output<typeof signInSchema>;

/** The text that is signed. */
export function signInText(fields: SignInFields): string {
  const { scheme, statement, expirationTime, notBefore, requestId, resources } = fields;
  const lines = [`${scheme ? `${scheme}://` : ""}${fields.domain}${ASKS}`, fields.address, ""];
  if (statement !== undefined) lines.push(statement);
  lines.push("", `URI: ${fields.uri}`, "Version: 1", `Chain ID: ${fields.chainId}`);
  lines.push(`Nonce: ${fields.nonce}`, `Issued At: ${fields.issuedAt}`);
  if (expirationTime !== undefined) lines.push(`Expiration Time: ${expirationTime}`);
  if (notBefore !== undefined) lines.push(`Not Before: ${notBefore}`);
  if (requestId !== undefined) lines.push(`Request ID: ${requestId}`);
  if (resources !== undefined) lines.push("Resources:", ...resources.map((resource) => `- ${resource}`));
  return lines.join("\n");
}

/** Throws `bad_request`, naming the field. */
export function checkSignIn(fields: unknown): SignInFields {
  const parsed = signInSchema.safeParse(fields);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const fault = issue?.message.startsWith("Invalid input") ? "is missing" : issue?.message;
  throw new ClavionError("bad_request", `The sign-in's ${String(issue?.path[0])} ${fault}.`);
}

/** Undefined for any other text. Throws `bad_request` for a sign-in that is not exactly as the standard writes it. */
export function parseSignIn(text: string): SignInFields | undefined {
  const [first = "", address, , statement, ...rest] = text.split("\n");
  if (!first.endsWith(ASKS)) return undefined;
  const origin = first.slice(0, -ASKS.length);
  const slashes = origin.indexOf("://");
  const labelled = (label: string): string | undefined =>
    rest.find((line) => line.startsWith(`${label}: `))?.slice(label.length + 2);
  const resourcesAt = rest.indexOf("Resources:");
  const fields = checkSignIn({
    scheme: slashes < 0 ? undefined : origin.slice(0, slashes),
    domain: slashes < 0 ? origin : origin.slice(slashes + 3),
    address,
    statement: statement || undefined,
    uri: labelled("URI"),
    chainId: Number(labelled("Chain ID")),
    nonce: labelled("Nonce"),
    issuedAt: labelled("Issued At"),
    expirationTime: labelled("Expiration Time"),
    notBefore: labelled("Not Before"),
    requestId: labelled("Request ID"),
    resources: resourcesAt < 0 ? undefined : rest.slice(resourcesAt + 1).map((line) => line.slice(2)),
  });
  if (signInText(fields) === text) return fields;
  throw new ClavionError(
    "bad_request",
    "The sign-in is not laid out exactly as EIP-4361 says: version 1, an EIP-55 address, its fields in order, and nothing else.",
  );
}
