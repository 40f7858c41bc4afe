import { Lock, LockOpen, Unplug } from "lucide-react";
import { type ReactNode, use } from "react";
import { LinkContext } from "../api/live.js";
import type { Status } from "../api/queries.js";
import { Badge } from "../ui/Badge.js";
import { FreezeButton } from "../vault/FreezeButton.js";
import { Brand } from "./Brand.js";

function VaultState({ status }: { status: Status }): ReactNode {
  if (use(LinkContext) === "lost") {
    return (
      <Badge tone="warning" icon={Unplug}>
        Offline
      </Badge>
    );
  }
  const sealed = status.vault !== "unsealed";
  return (
    <Badge tone={sealed ? "warning" : "success"} icon={sealed ? Lock : LockOpen}>
      {sealed ? "Vault sealed" : "Vault unsealed"}
    </Badge>
  );
}

export function TopBar({ status }: { status: Status }): ReactNode {
  return (
    <header className="top-bar">
      <Brand />
      {status.dev && <Badge>Devnet</Badge>}
      <span className="vault-state" role="status">
        <VaultState status={status} />
      </span>
      {(status.caller.role === "operator" || !status.frozen) && <FreezeButton frozen={status.frozen} />}
    </header>
  );
}
