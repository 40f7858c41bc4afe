import { type TlsStatus, tlsApi } from "@clavion/types/internal/api/tls";
import { House } from "lucide-react";
import type { ReactNode } from "react";
import { call } from "../api/call.js";
import { useRead } from "../api/queries.js";
import { Badge } from "../ui/Badge.js";
import { Copyable } from "../ui/Copy.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { Notice } from "../ui/Notice.js";
import { Fact, Panel } from "../ui/Page.js";
import { Empty, Loaded } from "../ui/States.js";
import { Hex, Prose } from "../ui/Text.js";
import { Time } from "../ui/Time.js";

const STATES = {
  next: <Badge tone="accent">Next</Badge>,
  current: <Badge tone="success">Current</Badge>,
  retired: <Badge>Retired</Badge>,
};

function Authorities({ tls: { authorities, rotation } }: { tls: TlsStatus }): ReactNode {
  const rotate = !rotation && (
    <ConfirmButton
      label="Rotate"
      title="Rotate the authority?"
      verb="Announce a new one"
      run={() => call(tlsApi.rotate, { body: {} })}
    >
      The daemon switches once every client has saved the new authority, or after 7 days. Browsers must be told to trust
      it anew.
    </ConfirmButton>
  );
  return (
    <>
      {rotation && (
        <Notice tone="accent" title="A rotation is under way">
          It ends by <Time at={rotation.switchesAt} />.{" "}
          <Prose text={`Waiting for: ${rotation.waitingFor.map(({ name }) => name).join(", ") || "nobody"}.`} />
        </Notice>
      )}
      <Panel title="Certificate authorities" about="What a connection string pins" actions={rotate}>
        <ul className="rows">
          {authorities.map(({ fingerprint, state, createdAt, expiresAt }) => (
            <li key={fingerprint} className="row">
              <div className="row-main">
                <Hex value={fingerprint} />
                <span className="muted small">
                  <Time at={createdAt} to="date" /> to <Time at={expiresAt} to="date" />
                </span>
              </div>
              {STATES[state]}
            </li>
          ))}
        </ul>
      </Panel>
    </>
  );
}

function Certificate({ tls }: { tls: TlsStatus }): ReactNode {
  const { mode, certificate, connectionString } = tls;
  if (!certificate) {
    return (
      <div className="panel">
        <Empty icon={House} title="No certificate is needed">
          The daemon listens on its own machine only. Set <code>ISCL_HOST</code> to another address, and it serves TLS.
        </Empty>
      </div>
    );
  }
  return (
    <>
      <Panel title="Certificate" about={mode === "own" ? "Your own" : "Issued by this daemon's own authority"}>
        <dl className="padded facts">
          <Fact name="Names">
            <Prose text={certificate.names.join(", ")} />
          </Fact>
          <Fact name="SHA-256 fingerprint">
            <Hex value={certificate.fingerprint} />
          </Fact>
          <Fact name="Renews itself">{certificate.renewsAt && <Time at={certificate.renewsAt} to="date" />}</Fact>
          <Fact name="Expires">
            <Time at={certificate.expiresAt} to="date" />
          </Fact>
          <Fact name="Connection string">
            {connectionString && <Copyable name="connection string" text={connectionString} />}
          </Fact>
        </dl>
      </Panel>
      {mode === "instance" && <Authorities tls={tls} />}
    </>
  );
}

export function CertificateSection(): ReactNode {
  return (
    <Loaded query={useRead(tlsApi.status, {})} what="Certificate">
      {(tls) => <Certificate tls={tls} />}
    </Loaded>
  );
}
