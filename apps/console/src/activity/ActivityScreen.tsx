import type { ReactNode } from "react";
import { PageHead, Tabs } from "../ui/Page.js";
import { AuditLog } from "./AuditLog.js";
import { ChainState } from "./ChainState.js";
import { ExportButton } from "./ExportButton.js";
import { IntentList } from "./IntentList.js";
import { StuckNotice } from "./Unmined.js";

const TABS = {
  intents: { href: "/activity", label: "Intents" },
  audit: { href: "/activity/audit", label: "Audit log" },
};

export function ActivityScreen({ tab }: { tab: keyof typeof TABS }): ReactNode {
  return (
    <>
      <PageHead title="Activity" about="What was asked, decided and paid, newest first." actions={<ExportButton />} />
      <Tabs label="Activity" tabs={Object.values(TABS)} current={TABS[tab].href} />
      {tab === "intents" ? <StuckNotice /> : <ChainState />}
      {tab === "intents" ? <IntentList /> : <AuditLog />}
    </>
  );
}
