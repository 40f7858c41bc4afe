import { approvalsApi } from "@clavion/types/internal/api/approvals";
import { pairingsApi } from "@clavion/types/internal/api/principals";
import { BookUser, Bot, Gauge, History, Inbox, Puzzle, Settings, Wallet } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { Link, useLocation } from "wouter";
import { type Status, useRead } from "../api/queries.js";
import { Name } from "../ui/Text.js";

const SECTIONS = [
  { href: "/", label: "Approvals", icon: Inbox },
  { href: "/activity", label: "Activity", icon: History },
  { href: "/wallets", label: "Wallets", icon: Wallet },
  { href: "/contacts", label: "Contacts", icon: BookUser },
  { href: "/clients", label: "Clients", icon: Bot },
  { href: "/grants", label: "Grants", icon: Gauge },
  { href: "/skills", label: "Skills", icon: Puzzle },
  { href: "/settings", label: "Settings", icon: Settings },
];
const FOR_APPROVERS = SECTIONS.filter(({ href }) => href === "/" || href === "/settings");

export function Navigation({ status }: { status: Status }): ReactNode {
  const [path] = useLocation();
  const approvals = useRead(approvalsApi.pending, {}).data?.pending.length ?? 0;
  const pairings = useRead(pairingsApi.pending, {}).data?.pending.length ?? 0;
  const waiting = approvals + pairings;
  const sections = status.caller.role === "operator" ? SECTIONS : FOR_APPROVERS;
  const current = sections.find(({ href }) => href === `/${path.split("/")[1]}`);
  useEffect(() => {
    document.title = `${waiting > 0 ? `(${waiting}) ` : ""}${current ? `${current.label} · ` : ""}Clavion`;
  }, [waiting, current]);

  return (
    <nav className="navigation" aria-label="Sections">
      {sections.map(({ href, label, icon: Icon }) => (
        <Link key={href} href={href} aria-current={href === current?.href ? "page" : undefined}>
          <Icon />
          <span>{label}</span>
          {href === "/" && waiting > 0 && (
            <span className="count">
              {waiting}
              <span className="unseen"> waiting</span>
            </span>
          )}
        </Link>
      ))}
      <p className="signed-in muted small">
        {status.caller.role === "operator" ? "Signed in as" : "Signed in as the approver"}
        <Name text={status.caller.name} />
      </p>
    </nav>
  );
}
