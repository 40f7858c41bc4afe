import { expect, test } from "vitest";
import { alertsFor } from "./alerts.js";

function request(requestId, name = "agent") {
  const summary = { expectedOutcome: "Send 1.23456712 ETH to 0xab", chainName: "Base", client: { name }, note: "hi" };
  return { requestId, expiresAt: 1000, summary };
}

test("a request is told of once, also after a list that lacked it", () => {
  const first = alertsFor([request("a")], {}, 0);
  expect(first.alerts).toEqual([
    { ids: ["a"], title: "Approval needed", body: "Send ≈1.23457 ETH to 0xab on Base, asked by agent" },
  ]);
  const loading = alertsFor([], first.told, 1);
  expect(alertsFor([request("a"), request("b")], loading.told, 2).alerts).toMatchObject([{ ids: ["b"] }]);
  expect(alertsFor([], first.told, 1e9).told).toEqual({});
});

test("a name makes no markup and no link", () => {
  const [{ body }] = alertsFor([request("a", '<a href="https://x.example">&lt;\n')], {}, 0).alerts;
  expect(body).toContain('asked by ‹a href="https[:]//x[.]example"›＆lt;\\u{a}');
});

test("a burst is one notification", () => {
  const burst = ["a", "b", "c", "d"].map((id) => request(id));
  expect(alertsFor(burst, {}, 0).alerts).toMatchObject([{ body: "4 new requests are waiting." }]);
});
