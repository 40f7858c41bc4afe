import { isIP } from "node:net";
import { hostname } from "node:os";
import { ClavionError, inertText } from "@clavion/types/internal";
import type { FastifyRequest } from "fastify";
import type { Config } from "../config.js";

/**
 * Keeps other sites' pages out. One that rebinds its own name to this address still sends that name as `Host`,
 * and one that calls across sites sends its `Origin`.
 */
export function originCheck(config: Config): (request: FastifyRequest) => void {
  const names = new Set(["localhost", hostname().toLowerCase(), config.host.toLowerCase(), ...config.hostnames]);
  return ({ headers: { host = "", origin } }) => {
    const name = host.replace(/:\d+$/, "").toLowerCase();
    if (!names.has(name) && !isIP(name.replace(/^\[(.*)\]$/, "$1"))) {
      throw new ClavionError(
        "forbidden",
        `This daemon does not answer to the name "${inertText(name, 100)}". If it should, add the name to CLAVION_HOSTNAMES.`,
      );
    }
    if (origin !== undefined && origin.replace(/^https?:\/\//, "").toLowerCase() !== host.toLowerCase()) {
      throw new ClavionError("forbidden", "Calls from another site's page are refused: Origin must match Host.");
    }
  };
}
