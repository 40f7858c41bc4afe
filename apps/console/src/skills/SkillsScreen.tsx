import { type SkillView, skillsApi } from "@clavion/types/internal/api/skills";
import { Plus, Puzzle } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { useRead } from "../api/queries.js";
import { Standing } from "../clients/Standing.js";
import { Tile } from "../ui/Badge.js";
import { DialogButton } from "../ui/Dialog.js";
import { PageHead } from "../ui/Page.js";
import { PagedRows } from "../ui/Paging.js";
import { Empty, Loaded } from "../ui/States.js";
import { Time } from "../ui/Time.js";
import { Powers } from "./ManifestFacts.js";
import { RegisterForm } from "./RegisterForm.js";

/** A name may be registered again once it is revoked, so it doesn't name one registration. */
export function registrationId(skill: SkillView): string {
  return `${skill.name}-${skill.registeredAt}`;
}

function SkillRow({ skill }: { skill: SkillView }): ReactNode {
  return (
    <div className="row">
      <Tile icon={Puzzle} />
      <div className="row-main">
        <Link className="row-link" href={`/skills/${registrationId(skill)}`}>
          {skill.name}
        </Link>
        <span className="muted small">
          <Powers manifest={skill.manifest} /> · registered <Time at={skill.registeredAt} to="date" />
        </span>
      </div>
      <Standing status={skill.status} />
    </div>
  );
}

export function SkillsScreen(): ReactNode {
  const register = (
    <DialogButton label="Register skill" icon={Plus} tone="primary" title="Register a skill">
      {(close) => <RegisterForm close={close} />}
    </DialogButton>
  );
  return (
    <>
      <PageHead
        title="Skills"
        about="Signed programs that a client may run. What they ask for needs a grant or a person, like anything else."
        actions={register}
      />
      <div className="panel">
        <Loaded query={useRead(skillsApi.list, { query: { all: "true" } })} what="Skills">
          {(skills) =>
            skills.length === 0 ? (
              <Empty icon={Puzzle} title="No skills yet">
                Register one, such as a payroll run, or write your own with <code>clavion skill init</code>.
              </Empty>
            ) : (
              <PagedRows items={skills.map((skill) => ({ id: registrationId(skill), skill }))} size={25}>
                {({ skill }) => <SkillRow skill={skill} />}
              </PagedRows>
            )
          }
        </Loaded>
      </div>
    </>
  );
}
