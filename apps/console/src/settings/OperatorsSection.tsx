import { operatorsApi, type PrincipalView } from "@clavion/types/internal/api/principals";
import { Plus, UserRound } from "lucide-react";
import type { ReactNode } from "react";
import { call } from "../api/call.js";
import { useRead, useStatus } from "../api/queries.js";
import { Standing } from "../clients/Standing.js";
import { Badge, Tile } from "../ui/Badge.js";
import { ConfirmButton, DialogButton } from "../ui/Dialog.js";
import { Panel } from "../ui/Page.js";
import { PagedRows } from "../ui/Paging.js";
import { Loaded } from "../ui/States.js";
import { Name } from "../ui/Text.js";
import { Time } from "../ui/Time.js";
import { AddOperator } from "./AddOperator.js";

function OperatorRow({ operator }: { operator: PrincipalView }): ReactNode {
  const { id, name, role, status, fingerprint } = operator;
  const self = useStatus().data?.caller.id === id;
  return (
    <div className="row">
      <Tile icon={UserRound} />
      <div className="row-main">
        <strong className="cluster">
          <Name text={name} />
          {self && <Badge tone="accent">This browser</Badge>}
          {status !== "active" && <Standing status={status} />}
        </strong>
        <span className="muted small">
          {role === "operator" ? "Operator" : "Approver"} since <Time at={operator.registeredAt} to="date" /> ·{" "}
          {fingerprint ? <code>{fingerprint}</code> : "uses a token"}
        </span>
      </div>
      {status !== "revoked" && (
        <ConfirmButton
          label="Revoke"
          tone="caution"
          title={`Revoke this ${role}?`}
          verb={`Revoke ${role}`}
          run={() => call(operatorsApi.revoke, { params: { id } })}
        >
          <Name text={name} /> is shut out at once and for good. {self && "That signs you out."}
        </ConfirmButton>
      )}
    </div>
  );
}

export function OperatorsSection(): ReactNode {
  const add = (
    <DialogButton label="Add" icon={Plus} title="Add an operator or an approver">
      {(close) => <AddOperator close={close} />}
    </DialogButton>
  );
  return (
    <Panel title="Operators and approvers" about="Each signed-in browser is listed on its own." actions={add}>
      <Loaded query={useRead(operatorsApi.list, {})} what="Operators">
        {({ operators }) => (
          <PagedRows items={operators} size={25}>
            {(operator) => <OperatorRow operator={operator} />}
          </PagedRows>
        )}
      </Loaded>
    </Panel>
  );
}
