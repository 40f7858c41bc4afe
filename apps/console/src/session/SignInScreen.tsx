import { type ReactNode, useState } from "react";
import { useAction } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { Snippet } from "../ui/Copy.js";
import { Form, TextField } from "../ui/Form.js";
import { Notice } from "../ui/Notice.js";
import { Prose } from "../ui/Text.js";
import { Doorway } from "./Doorway.js";
import { tokenIn } from "./link.js";
import { enrol } from "./session.js";

export function SignInScreen({ problem }: { problem?: string }): ReactNode {
  const [pasted, setPasted] = useState("");
  const submit = useAction(() => enrol(tokenIn(pasted)));
  return (
    <Doorway title="Sign in">
      {problem && submit.isIdle && (
        <Notice tone="danger" alert>
          <Prose text={problem} />
        </Notice>
      )}
      <p className="muted">Run this on the daemon's machine, and open the link that it prints. A link works once.</p>
      <Snippet name="command" text="clavion console" />
      <hr />
      <Form action={submit}>
        <TextField
          label="Or paste a link or a token"
          hint="An invitation, or the bootstrap token that a new daemon prints."
          type="password"
          required
          value={pasted}
          onChange={setPasted}
        />
        <Button type="submit" tone="primary" busy={submit.isPending}>
          Sign in
        </Button>
      </Form>
      <p className="muted small">
        This browser becomes an operator or an approver, as the link says, with a key that can't be exported. Use a
        profile that no agent can reach.
      </p>
    </Doorway>
  );
}
