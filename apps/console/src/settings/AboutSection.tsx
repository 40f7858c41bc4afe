import { operatorsApi } from "@clavion/types/internal/api/principals";
import { type ReactNode, useState } from "react";
import { call } from "../api/call.js";
import { useStatus } from "../api/queries.js";
import { NotifyButton } from "../approvals/NotifyButton.js";
import { signOut } from "../session/session.js";
import { applyTheme, savedTheme, THEMES, type Theme } from "../shell/theme.js";
import { ConfirmButton } from "../ui/Dialog.js";
import { choicesOf, Options } from "../ui/Form.js";
import { Panel } from "../ui/Page.js";
import { Name } from "../ui/Text.js";
import { Setting } from "./Setting.js";

export function AboutSection(): ReactNode {
  const status = useStatus().data;
  const [theme, setTheme] = useState(savedTheme);
  if (!status) return null;
  const { caller, version, dev } = status;

  function choose(chosen: Theme): void {
    applyTheme(chosen);
    setTheme(chosen);
  }
  async function leave(): Promise<void> {
    // First at the daemon, so that a copy of this browser's profile is shut out too. The last operator is refused.
    await call(operatorsApi.signOut, {});
    await signOut();
  }

  return (
    <Panel
      title={`Clavion ${version}`}
      about={dev ? "A throwaway daemon on the devnet: no real money." : location.host}
    >
      <ul className="rows">
        <Setting name="Appearance" about="Kept in this browser.">
          <select
            className="input filter"
            aria-label="Appearance"
            value={theme}
            onChange={(e) => choose(e.target.value as Theme)}
          >
            <Options choices={choicesOf(THEMES)} />
          </select>
        </Setting>
        <Setting name="Notifications" about="Of each new request, while a tab of the console is open.">
          <NotifyButton />
        </Setting>
        <Setting name="Signed in as" about={<Name text={caller.name} />}>
          <ConfirmButton
            label="Sign out"
            tone="caution"
            title="Sign this browser out?"
            verb="Revoke and sign out"
            run={leave}
          >
            Its key is revoked and destroyed. To sign in again you need a new link from <code>clavion console</code>.
          </ConfirmButton>
        </Setting>
      </ul>
    </Panel>
  );
}
