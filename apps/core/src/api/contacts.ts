import { contactsApi } from "@clavion/types/internal/api/contacts";
import { addContact, listContacts, removeContact, repairContacts } from "../services/contacts/changes.js";
import { followContacts } from "../services/contacts/memory.js";
import type { Feature } from "./feature.js";

export const contacts: Feature<"background" | "chains" | "clock" | "events" | "store" | "vault"> = (daemon, api) => {
  api.serve(contactsApi.list, () => listContacts(daemon));
  api.serve(contactsApi.add, ({ body, caller }) => addContact(daemon, caller, body));
  api.serve(contactsApi.remove, ({ params, caller }) => removeContact(daemon, caller, params.name));
  api.serve(contactsApi.repair, async ({ caller }) => ({ dropped: await repairContacts(daemon, caller) }));

  const stopFollowing = followContacts(daemon);
  return async () => stopFollowing();
};
