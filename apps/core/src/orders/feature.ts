import { ordersApi } from "@clavion/types/internal/api/orders";
import type { Feature } from "../daemon.js";
import { placeOrder, previewOrder } from "./place.js";
import { resolveOrder } from "./resolve.js";

export const orders: Feature = (daemon, api) => {
  // While sealed, a repeat still learns what became of the first order.
  api.serve(
    ordersApi.place,
    async ({ caller: client, body }) =>
      placeOrder(daemon, { client, intent: await resolveOrder(daemon, client, body) }, body),
    { whileSealed: true },
  );

  api.serve(ordersApi.preview, async ({ caller: client, body }) =>
    previewOrder(daemon, { client, intent: await resolveOrder(daemon, client, body) }),
  );
};
