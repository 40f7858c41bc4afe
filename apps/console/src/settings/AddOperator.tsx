import { operatorsApi } from "@clavion/types/internal/api/principals";
import { type ReactNode, useState } from "react";
import { call } from "../api/call.js";
import { useAction } from "../api/queries.js";
import { signInLink } from "../session/link.js";
import { Button } from "../ui/Button.js";
import { Snippet } from "../ui/Copy.js";
import { DialogActions } from "../ui/Dialog.js";
import { choicesOf, Form, SelectField, TextField } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";

const ROLES = { operator: "Operator", approver: "Approver", bot: "Approver (a program)" };
const POWERS = {
  operator: "May do everything that you can, in this console.",
  approver: "A person who may answer requests and freeze, in this console, and nothing else.",
  bot: "A program, such as the Telegram bot, that may answer requests and freeze.",
};
const HANDOVER = {
  operator: "Whoever opens this link first, within an hour, becomes an operator.",
  approver: "Whoever opens this link first, within an hour, can approve payments.",
  bot: "Whoever holds this token can approve payments. Keep it away from agents.",
};

async function admit(role: keyof typeof ROLES, name: string): Promise<string> {
  if (role === "bot") return (await call(operatorsApi.add, { body: { role: "approver", name } })).token ?? "";
  return signInLink((await call(operatorsApi.invite, { body: { role, name } })).token);
}

export function AddOperator({ close }: { close(): void }): ReactNode {
  const [role, setRole] = useState<keyof typeof ROLES>("operator");
  const [name, setName] = useState("");
  const add = useAction(async () => ({ role, secret: await admit(role, name) }));
  if (add.data) {
    return (
      <>
        <Notice tone="warning" title="Copy this now: it is shown once" alert>
          {HANDOVER[add.data.role]}
        </Notice>
        <Snippet name={add.data.role === "bot" ? "token" : "link"} text={add.data.secret} />
        <div className="cluster end">
          <Button onClick={close}>Done</Button>
        </div>
      </>
    );
  }
  return (
    <Form action={add}>
      <TextField label="Name" required maxLength={64} value={name} onChange={setName} />
      <SelectField label="Role" hint={POWERS[role]} choices={choicesOf(ROLES)} value={role} onChange={setRole} />
      <DialogActions close={close} busy={add.isPending}>
        {role === "bot" ? "Make a token" : "Make a link"}
      </DialogActions>
    </Form>
  );
}
