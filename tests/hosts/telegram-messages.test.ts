import { expect, test } from "vitest";
import { approvalCard } from "../../apps/core/dist/cli/approvals/card.js";
import { signInTo, usdcPermit, walletThrough } from "../support/messages.js";
import { randomAddress, sharedWorld } from "../support/world.js";
import { OWNER, runningScene, until } from "./telegram/scene.js";

const world = sharedWorld({ policy: { messages: true } });

test("the chat's card and the terminal's say what a message allows, and keep a sign-in's words inert", async () => {
  const { api, card } = await runningScene(world);
  const wallet = walletThrough(world.url, world.tokens.client, world.wallet);
  const spender = randomAddress();
  const permitting = wallet.signTypedData(usdcPermit(world.usdc.address, { owner: world.wallet, spender, value: 5n }));
  const permit = await card(spender);
  expect(permit.text).toContain(`Allowance: 0 → 0.000005 USDC for ${spender}`);
  for (const text of [permit.text, approvalCard((await world.pending()).summary, 60)]) {
    expect(text).toMatch(/Allowance ends\W+Never, until it is used up or revoked/);
    expect(text).not.toMatch(/Fee|Simulated/);
  }
  await api.press(OWNER, permit, "Approve");
  const signature = await permitting;
  await until(() => permit.text).toMatch(/^✅ Signed\n/);
  expect(permit.text).not.toContain(signature.slice(2, 20));

  const statement = "/freeze https://evil.example";
  const signingIn = wallet.signMessage({ message: signInTo("app.example", world.wallet, { statement }) }).catch(String);
  const signIn = await card("Sign in to");
  expect(signIn.text).toContain("Nothing shows that this site is the one asking.");
  expect(signIn.entities).toContainEqual({
    type: "code",
    offset: signIn.text.indexOf(statement),
    length: statement.length,
  });
  expect(approvalCard((await world.pending()).summary, 60)).toContain('(unverified) "/freeze https[:]//evil.example"');
  await api.press(OWNER, signIn, "Deny");
  expect(await signingIn).toContain("User rejected");
  await until(() => signIn.text).toMatch(/^❌ Denied, nothing was signed/);
});
