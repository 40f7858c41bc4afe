import { ClavionError } from "@clavion/types/internal";
import { type TlsStatus, tlsApi } from "@clavion/types/internal/api/tls";
import type { Needs } from "../../services/daemon.js";
import { acknowledgeAuthority, rotateAuthority, rotationNotice } from "../../services/tls/authorities.js";
import type { Certificates } from "../../services/tls/certificates.js";
import type { LocalEndpoint } from "../../services/tls/local-endpoint.js";
import { publicPart, tlsStatus } from "../../services/tls/status.js";
import type { Api } from "../http/api.js";

export function serveTlsRoutes(
  daemon: Needs<"clock" | "store" | "vault">,
  api: Api,
  certificates: Certificates | undefined,
  endpoint: () => LocalEndpoint,
): void {
  function inUse(): Certificates {
    if (certificates) return certificates;
    throw new ClavionError(
      "conflict",
      "This daemon serves plain HTTP on loopback, and has no CA. Set CLAVION_TLS=on and restart it.",
    );
  }

  const status = (): Promise<TlsStatus> => tlsStatus(daemon, certificates, endpoint);

  api.serve(tlsApi.status, status);

  api.serve(tlsApi.rotate, async ({ caller, body }) => {
    inUse();
    await rotateAuthority(daemon, caller, body);
    return status();
  });

  api.serve(tlsApi.authorities, async () => {
    const { current, next } = inUse().served().authorities;
    return {
      current: publicPart(current),
      next: next && publicPart(next),
      rotation: next && rotationNotice(current, next.created_at),
    };
  });

  api.serve(
    tlsApi.acknowledge,
    async ({ caller, body }) => {
      const { refresh } = inUse();
      await acknowledgeAuthority(daemon, caller, body.fingerprint);
      await refresh();
      return { acknowledged: true as const };
    },
    // The seven days run while the vault is sealed too, and an acknowledgement confers no rights.
    { whileSealed: true },
  );
}
