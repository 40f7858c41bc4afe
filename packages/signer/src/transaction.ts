import { type Address, type Hex, toAddress } from "@clavion/types/internal";
import { RLP } from "@ethereumjs/rlp";
import { secp256k1 } from "@noble/curves/secp256k1.js";
import { bytesToNumberBE } from "@noble/curves/utils.js";
import { keccak_256 } from "@noble/hashes/sha3.js";
import { bytesToHex, concatBytes, hexToBytes } from "@noble/hashes/utils.js";
import { signDigest } from "./ecdsa.js";

/** An EIP-1559 transaction with no access list. It has a recipient: contracts are never created. */
export interface UnsignedTransaction {
  readonly chainId: number;
  readonly nonce: number;
  readonly to: Address;
  readonly value: bigint;
  readonly data: Hex;
  readonly gas: bigint;
  readonly maxFeePerGas: bigint;
  readonly maxPriorityFeePerGas: bigint;
}

export interface SignedTransaction {
  readonly raw: Hex;
  readonly hash: Hex;
}

function quantity(value: number | bigint): bigint {
  const integer = BigInt(value);
  if (integer < 0n || integer >= 2n ** 256n) throw new RangeError(`${value} does not fit a transaction's field`);
  return integer;
}

function serialise(transaction: UnsignedTransaction, signature: readonly bigint[]): Uint8Array {
  const { chainId, nonce, maxPriorityFeePerGas, maxFeePerGas, gas, to, value, data } = transaction;
  const fields = [
    ...[chainId, nonce, maxPriorityFeePerGas, maxFeePerGas, gas].map(quantity),
    hexToBytes(to.slice(2)),
    quantity(value),
    hexToBytes(data.slice(2)),
    [],
    ...signature,
  ];
  return concatBytes(Uint8Array.of(0x02), RLP.encode(fields));
}

/** The same transaction always gives the same bytes. */
export function signWithKey(key: Uint8Array, transaction: UnsignedTransaction): SignedTransaction {
  const digest = keccak_256(serialise(transaction, []));
  const { rs, yParity } = signDigest(key, digest);
  const [r, s] = [bytesToNumberBE(rs.subarray(0, 32)), bytesToNumberBE(rs.subarray(32))];
  const raw = serialise(transaction, [BigInt(yParity), r, s]);
  return { raw: `0x${bytesToHex(raw)}`, hash: `0x${bytesToHex(keccak_256(raw))}` };
}

export function addressOf(key: Uint8Array): Address {
  const point = secp256k1.getPublicKey(key, false).subarray(1);
  return toAddress(`0x${bytesToHex(keccak_256(point).subarray(12))}`);
}
