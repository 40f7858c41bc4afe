import { type GrantInput, grantsApi } from "@clavion/types/internal/api/grants";
import { type ReactNode, useCallback, useState } from "react";
import { useLocation, useSearch } from "wouter";
import { call } from "../api/call.js";
import { amend, useAction, useRead } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { Failure, Notice } from "../ui/Notice.js";
import { PageHead, Panel } from "../ui/Page.js";
import { useSettled } from "../ui/Paging.js";
import { Bullets, Prose } from "../ui/Text.js";
import { toast } from "../ui/Toasts.js";
import { checkDraft, type Draft, draftFrom } from "./draft.js";
import { PartyFields } from "./PartyFields.js";
import { ActionFields, BudgetFields } from "./RuleFields.js";

const LIST = new Intl.ListFormat("en-GB");

/** Only the grant that is read back here can be saved. */
function ReadBack({ input, missing }: { input?: GrantInput; missing: string[] }): ReactNode {
  const [, navigate] = useLocation();
  const written = JSON.stringify(input ?? null);
  const settled = useSettled(written);
  const body: GrantInput = JSON.parse(settled);
  const preview = useRead(grantsApi.preview, { body }, { enabled: settled !== "null", keepPrevious: true });
  const current = input && written === settled && !preview.isPlaceholderData && preview.isSuccess;
  const save = useAction(
    () => call(grantsApi.create, { body }),
    (grant) => {
      amend(grantsApi.list, {}, (list) => ({
        ...list,
        grants: [grant, ...list.grants.filter(({ id }) => id !== grant.id)],
      }));
      toast("Grant saved.");
      navigate(`/grants/${grant.id}`);
    },
  );
  const shown = input && preview.data;
  const waiting = missing.length > 0 ? `Still needed: ${LIST.format(missing)}.` : "Mend the marked fields.";

  return (
    <div className="padded stack">
      <div className="stack" aria-live="polite">
        {!input && <p className="muted">{waiting}</p>}
        {shown && (
          <p className={`grant-sentence ${current ? "" : "muted"}`}>
            <Prose text={shown.sentence} />
          </p>
        )}
        {shown && shown.warnings.length > 0 && (
          <Notice tone="warning">
            <Bullets items={shown.warnings} />
          </Notice>
        )}
      </div>
      <Failure error={input ? (preview.error ?? save.error) : null} />
      <Button tone="primary" disabled={!current} busy={save.isPending} onClick={() => save.mutate()}>
        Save grant
      </Button>
    </div>
  );
}

export function NewGrantScreen(): ReactNode {
  const [draft, setDraft] = useState(draftFrom(useSearch()));
  const edit = useCallback((change: Partial<Draft>) => setDraft((last) => ({ ...last, ...change })), []);
  const { input, missing, problems } = checkDraft(draft);
  const editor = { draft, edit, problems };
  return (
    <>
      <PageHead
        title="New grant"
        about="Inside these rules, payments are signed without asking you."
        back={{ href: "/grants", label: "Grants" }}
      />
      <div className="split new-grant">
        <div className="stack">
          <Panel title="Who may spend what">
            <div className="padded stack">
              <PartyFields {...editor} />
            </div>
          </Panel>
          <Panel title="What it may do">
            <div className="padded stack">
              <ActionFields {...editor} />
            </div>
          </Panel>
          <Panel title="Budget">
            <div className="padded stack">
              <BudgetFields {...editor} />
            </div>
          </Panel>
        </div>
        <Panel title="In words">
          <ReadBack input={input} missing={missing} />
        </Panel>
      </div>
    </>
  );
}
