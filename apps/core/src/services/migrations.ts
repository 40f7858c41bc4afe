import { migrations as audit } from "@clavion/audit";
import { migrations as outbox } from "@clavion/chain";
import { migrations as policy } from "@clavion/policy";
import { migrations as approvals } from "@clavion/policy/approvals";
import { migrations as registry } from "@clavion/registry";
import { migrations as skills } from "@clavion/registry/skills";
import { migrations as signer } from "@clavion/signer";
import type { Migration } from "@clavion/store";
import { migrations as allowances } from "./allowances/given.js";
import { migrations as rights } from "./allowances/rights.js";
import { migrations as authorizations } from "./authorizations/tables.js";
import { migrations as rpcUrls } from "./chains/rows.js";
import { migrations as contacts } from "./contacts/book.js";
import { migrations as events } from "./events/tables.js";
import { migrations as intentSearch } from "./intents/search.js";
import { bodyMigrations as intentBodies, migrations as intents } from "./intents/tables.js";
import { migrations as messages } from "./messages/rows.js";
import { migrations as readiness } from "./operations/readiness.js";
import { migrations as holdUps } from "./outbox/hold-ups.js";
import { migrations as plans } from "./plans/rows.js";
import { migrations as purchases } from "./purchases/tables.js";
import { migrations as repeats } from "./repeats/tables.js";
import { migrations as tls } from "./tls/tables.js";

export const MIGRATIONS: readonly Migration[] = [
  signer,
  audit,
  registry,
  skills,
  policy,
  approvals,
  outbox,
  intents,
  repeats,
  events,
  tls,
  holdUps,
  readiness,
  intentSearch,
  authorizations,
  purchases,
  plans,
  messages,
  contacts,
  rpcUrls,
  allowances,
  rights,
  intentBodies,
].flat();
