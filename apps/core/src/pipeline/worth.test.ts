import { expect, test } from "vitest";
import { unequalSides } from "./worth.js";

test.each([
  [{ amount: "100", bought: "95" }, []],
  [{ amount: "100", bought: "94.999999" }, ["swap_loses_value"]],
  [{ amount: "100", bought: "0" }, ["swap_loses_value"]],
  [{ amount: "94", bought: "100" }, ["swap_gains_value"]],
  [{ amount: "0.005", bought: "0.001" }, []],
  [{ amount: "100" }, []],
])("a swap worth %j", (usd, codes) => expect(unequalSides(usd).map(({ code }) => code)).toEqual(codes));
