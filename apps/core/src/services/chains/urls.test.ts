import { expect, test } from "vitest";
import { readRpcUrls } from "./urls.js";

const [A, B] = ["https://a.example/v2/secret?k=1", "http://user:secret@127.0.0.1:8545"];

test.each([`${A},${B}`, ` ${A}, ${B},\n`, `"${A}"\r\n'${B}'\r\n`, `<${A}> “${B}” ${A}`])("%j is two URLs", (text) => {
  expect(readRpcUrls(text)).toEqual([A, B]);
});

test.each([
  [" \n,", "No RPC URL was given."],
  ["a.example/secret", "The URL is not an http:// or https:// address."],
  [`${A},https://[secret`, "URL 2 is not an http:// or https:// address."],
  ["wss://a.example/secret", "The URL is a WebSocket address. Give the provider's https:// one."],
  [A.padEnd(2049, "x"), "The URL is over 2048 characters long."],
  [Array.from({ length: 9 }, (_, index) => A + index).join(), "A chain takes at most 8 RPC URLs."],
])("a slip is named, and the URL is not (%#)", (text, message) => {
  expect(() => readRpcUrls(text)).toThrow(expect.objectContaining({ message }));
});
