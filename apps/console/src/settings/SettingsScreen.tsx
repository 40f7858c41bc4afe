import { Settings } from "lucide-react";
import type { ReactNode } from "react";
import { Missing, PageHead, Tabs } from "../ui/Page.js";
import { AboutSection } from "./AboutSection.js";
import { CertificateSection } from "./CertificateSection.js";
import { ChainsSection } from "./ChainsSection.js";
import { OperatorsSection } from "./OperatorsSection.js";
import { PolicySection } from "./PolicySection.js";
import { VaultSection } from "./VaultSection.js";

const SECTIONS = [
  { href: "/settings/policy", label: "Policy", Section: PolicySection },
  { href: "/settings/chains", label: "Chains", Section: ChainsSection },
  { href: "/settings/operators", label: "Operators", Section: OperatorsSection },
  { href: "/settings/vault", label: "Vault", Section: VaultSection },
  { href: "/settings/certificate", label: "Certificate", Section: CertificateSection },
  { href: "/settings/about", label: "About", Section: AboutSection },
];

export function SettingsScreen({ section = "policy" }: { section?: string }): ReactNode {
  const current = SECTIONS.find(({ href }) => href === `/settings/${section}`);
  if (!current) return <Missing icon={Settings} what="Page" back={{ href: "/settings", label: "Settings" }} />;
  return (
    <>
      <PageHead title="Settings" />
      <Tabs label="Settings" tabs={SECTIONS} current={current.href} />
      <current.Section />
    </>
  );
}
