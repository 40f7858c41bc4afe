// Reads what a program gives to eth_signTypedData_v4. Nothing of it is signed as given: the signer builds it again.
import {
  type Address,
  addressSchema,
  ClavionError,
  hashSchema,
  inertText,
  type MessageDomain,
  type Permit,
  type SignedPayment,
} from "@clavion/types/internal";
import * as z from "zod";

const MAX_CHARACTERS = 16_384;

const AUTHORIZATION = "address from,address to,uint256 value,uint256 validAfter,uint256 validBefore,bytes32 nonce";

/** The members of each struct that is signed. Any other under the same name would hash to something else. */
const STRUCTS = {
  Permit: "address owner,address spender,uint256 value,uint256 nonce,uint256 deadline",
  PermitSingle: "PermitDetails details,address spender,uint256 sigDeadline",
  PermitDetails: "address token,uint160 amount,uint48 expiration,uint48 nonce",
  TransferWithAuthorization: AUTHORIZATION,
  ReceiveWithAuthorization: AUTHORIZATION,
};

const WHAT_IS_SIGNED =
  "Only an EIP-2612 Permit, Permit2's PermitSingle, and EIP-3009's TransferWithAuthorization and ReceiveWithAuthorization are signed.";

const WHOLE_NUMBER = "must be a whole number: digits or hex in quotes, or a JSON number below 2^53";

function uint(bits: bigint): z.ZodType<bigint> {
  return z
    .union([z.string().regex(/^(\d{1,78}|0x[0-9a-fA-F]{1,64})$/, WHOLE_NUMBER), z.int().min(0)], WHOLE_NUMBER)
    .transform((written) => BigInt(written))
    .refine((value) => value < 2n ** bits, `must fit a uint${bits}`);
}

const amount = (bits: bigint): z.ZodType<string> => uint(bits).transform(String);
/** A time too great for a number loses digits here, and is far past every cap. */
const seconds = (bits: bigint): z.ZodType<number> => uint(bits).transform(Number);

const envelopeSchema = z.object({
  primaryType: z.string(),
  types: z.record(z.string(), z.array(z.object({ name: z.string(), type: z.string() }))),
  domain: z.unknown(),
  message: z.unknown(),
});
type Envelope = z.output<typeof envelopeSchema>;

const domainSchema = z.strictObject({
  name: z.string().max(256),
  version: z.string().max(64).optional(),
  chainId: uint(52n).transform(Number),
  verifyingContract: addressSchema,
});

const permitSchema = z.strictObject({
  owner: addressSchema,
  spender: addressSchema,
  value: amount(256n),
  nonce: amount(256n),
  deadline: seconds(256n),
});

const permitSingleSchema = z.strictObject({
  details: z.strictObject({ token: addressSchema, amount: amount(160n), expiration: seconds(48n), nonce: amount(48n) }),
  spender: addressSchema,
  sigDeadline: seconds(256n),
});

const authorizationSchema = z.strictObject({
  from: addressSchema,
  to: addressSchema,
  value: amount(256n),
  validAfter: seconds(256n),
  validBefore: seconds(256n),
  nonce: hashSchema,
});

/** Typed data of a kind that is never signed. */
export class UnknownMessage extends ClavionError {
  constructor(message: string) {
    super("bad_request", message);
  }
}

function refusal(message: string): ClavionError {
  return new ClavionError("bad_request", message);
}

function read<T>(schema: z.ZodType<T>, value: unknown, ...place: string[]): T {
  const parsed = schema.safeParse(value);
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const path = inertText([...place, ...(issue?.path ?? [])].join("."), 100) || "JSON";
  throw refusal(`The typed data's ${path} is refused: ${inertText(issue?.message ?? "", 200)}.`);
}

function envelopeOf(given: unknown): Envelope {
  const text = typeof given === "string" ? given : (JSON.stringify(given) ?? "");
  if (text.length > MAX_CHARACTERS) throw refusal(`The typed data has more than ${MAX_CHARACTERS} characters.`);
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw refusal("The typed data is not JSON. The params are the wallet's address, and then the typed data.");
  }
  return read(envelopeSchema, json);
}

function membersOf({ types }: Envelope, struct: string): string | undefined {
  return types[struct]?.map(({ type, name }) => `${type} ${name}`).join();
}

function assertStruct(envelope: Envelope, struct: keyof typeof STRUCTS): void {
  const members = membersOf(envelope, struct);
  if (members === STRUCTS[struct]) return;
  const given = `${struct}(${inertText(members ?? "", 200)})`;
  throw new UnknownMessage(`The typed data ${given} is refused: the only one signed is ${struct}(${STRUCTS[struct]}).`);
}

function domainOf(envelope: Envelope, chainId: number): MessageDomain {
  const domain = read(domainSchema, envelope.domain, "domain");
  const version = domain.version === undefined ? "" : "string version,";
  const expected = `string name,${version}uint256 chainId,address verifyingContract`;
  if ((membersOf(envelope, "EIP712Domain") ?? expected) !== expected) {
    throw refusal(`The typed data's EIP712Domain must be (${expected}), as its domain is.`);
  }
  if (domain.chainId !== chainId) {
    throw refusal(`The typed data is for chain ${domain.chainId}, but was sent to /rpc/${chainId}.`);
  }
  return domain;
}

/** Who is asked to sign, and on which chain. */
export interface Addressee {
  readonly wallet: Address;
  readonly chainId: number;
}

function assertSigner(field: string, named: Address, { wallet }: Addressee): void {
  if (named !== wallet) throw refusal(`The typed data's ${field} is ${named}, but ${wallet} is asked to sign it.`);
}

function readPermit(envelope: Envelope, to: Addressee): Permit {
  assertStruct(envelope, "Permit");
  const domain = domainOf(envelope, to.chainId);
  const { value, ...fields } = read(permitSchema, envelope.message, "message");
  assertSigner("owner", fields.owner, to);
  return { type: "permit", standard: "eip2612", domain, token: domain.verifyingContract, amount: value, ...fields };
}

function readPermitSingle(envelope: Envelope, to: Addressee): Permit {
  assertStruct(envelope, "PermitSingle");
  assertStruct(envelope, "PermitDetails");
  const domain = domainOf(envelope, to.chainId);
  const { details, spender, sigDeadline } = read(permitSingleSchema, envelope.message, "message");
  return { type: "permit", standard: "permit2", domain, spender, deadline: sigDeadline, ...details };
}

function readAuthorization(envelope: Envelope, to: Addressee, toReceive: boolean): SignedPayment {
  assertStruct(envelope, toReceive ? "ReceiveWithAuthorization" : "TransferWithAuthorization");
  const { version, ...domain } = domainOf(envelope, to.chainId);
  if (version === undefined) throw refusal("The typed data's domain has no version, which EIP-3009's has.");
  const { from, ...fields } = read(authorizationSchema, envelope.message, "message");
  assertSigner("from", from, to);
  return { type: "eip3009", domain: { ...domain, version }, toReceive, ...fields };
}

/** Throws `bad_request`, naming why, for all that is not exactly one of the standards' structs. */
export function readTypedData(given: unknown, to: Addressee): Permit | SignedPayment {
  const envelope = envelopeOf(given);
  switch (envelope.primaryType) {
    case "Permit":
      return readPermit(envelope, to);
    case "PermitSingle":
      return readPermitSingle(envelope, to);
    case "TransferWithAuthorization":
      return readAuthorization(envelope, to, false);
    case "ReceiveWithAuthorization":
      return readAuthorization(envelope, to, true);
    default:
      throw new UnknownMessage(`The typed data "${inertText(envelope.primaryType, 60)}" is refused. ${WHAT_IS_SIGNED}`);
  }
}
