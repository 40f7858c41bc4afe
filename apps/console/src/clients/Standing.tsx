import type { PrincipalView } from "@clavion/types/internal/api/principals";
import type { ReactNode } from "react";
import { Badge } from "../ui/Badge.js";

export function Standing({ status }: { status: PrincipalView["status"] }): ReactNode {
  if (status === "active") return <Badge tone="success">Active</Badge>;
  return status === "revoked" ? <Badge>Revoked</Badge> : <Badge tone="danger">Tampered with</Badge>;
}
