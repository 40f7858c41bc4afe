import { authenticate } from "@clavion/registry";
import { ClavionError, type Principal, type Role } from "@clavion/types/internal";
import type { FastifyRequest } from "fastify";
import type { Daemon } from "../daemon.js";

/** Who is calling a route that admits `_roles`; the role itself is checked afterwards. Throws `unauthorized`. */
export async function identifyCaller(
  daemon: Daemon,
  request: FastifyRequest,
  _roles: readonly Role[],
): Promise<Principal> {
  const token = /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
  if (!token) throw new ClavionError("unauthorized", "Send a token, as Authorization: Bearer <token>.");
  return authenticate(daemon.store, daemon.vault.rowKey, token, daemon.clock());
}
