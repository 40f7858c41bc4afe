import { type Manifest, type SkillView, skillsApi } from "@clavion/types/internal/api/skills";
import { Puzzle } from "lucide-react";
import type { ReactNode } from "react";
import { call } from "../api/call.js";
import { useRead } from "../api/queries.js";
import { AgentWords } from "../approvals/AgentWords.js";
import { Standing } from "../clients/Standing.js";
import { Copyable } from "../ui/Copy.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { Notice } from "../ui/Notice.js";
import { Fact, Missing, PageHead, Panel } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { Bullets, Hex, Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { ManifestFacts } from "./ManifestFacts.js";
import { registrationId } from "./SkillsScreen.js";

const BACK = { href: "/skills", label: "Skills" };

function Files({ files }: { files: Manifest["files"] }): ReactNode {
  return (
    <Panel title="Files" about="The stored copies are what runs. Each is shown with its SHA-256.">
      <ul className="rows">
        {files.map(({ path, sha256 }) => (
          <li key={path} className="row">
            <div className="row-main">
              <Name text={path} />
              <span className="muted small">
                <Hex value={sha256} />
              </span>
            </div>
          </li>
        ))}
      </ul>
    </Panel>
  );
}

function SkillDetails({ skill }: { skill: SkillView }): ReactNode {
  const { name, manifest, status, warnings } = skill;
  const revoke = status === "active" && (
    <ConfirmButton
      label="Revoke"
      tone="caution"
      title="Revoke this skill?"
      verb="Revoke skill"
      run={() => call(skillsApi.revoke, { params: { name } })}
    >
      Its runs are stopped, and what it has asked for and is not signed yet is cancelled.
    </ConfirmButton>
  );
  return (
    <>
      <PageHead title={name} back={BACK} actions={revoke} />
      {warnings.length > 0 && (
        <Notice tone="warning">
          <Bullets items={warnings} />
        </Notice>
      )}
      <Panel title="Manifest" actions={<Standing status={status} />}>
        <div className="padded stack">
          <dl className="facts">
            <ManifestFacts manifest={manifest} />
            <Fact name="Manifest hash">
              <Copyable name="hash" text={skill.manifestHash} />
            </Fact>
            <Fact name="Registered">
              <Time at={skill.registeredAt} />
            </Fact>
            <Fact name="Revoked">{skill.revokedAt && <Time at={skill.revokedAt} />}</Fact>
          </dl>
          {manifest.description && <AgentWords title="What it says of itself" text={manifest.description} />}
        </div>
      </Panel>
      <Files files={manifest.files} />
    </>
  );
}

export function SkillScreen({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useRead(skillsApi.list, { query: { all: "true" } })} what="Skills">
      {(skills) => {
        const skill = skills.find((each) => registrationId(each) === id);
        return skill ? <SkillDetails skill={skill} /> : <Missing icon={Puzzle} what="Skill" back={BACK} />;
      }}
    </Loaded>
  );
}
