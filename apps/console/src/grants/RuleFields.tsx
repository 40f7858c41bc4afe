import { coinOf } from "@clavion/types/internal";
import { countedBy, type GrantAction, onlySignsIn, paysFees } from "@clavion/types/internal/api/grants";
import { Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../ui/Button.js";
import { Check, type Choices, choicesOf, LinesField, SelectField, TextField } from "../ui/Form.js";
import { ACTIONS, type Draft, type LimitDraft } from "./draft.js";
import type { DraftEditor } from "./PartyFields.js";

const MAX_LIMITS = 8;
const WINDOWS: Choices = [
  ["1h", "Any hour"],
  ["24h", "Any 24 hours"],
  ["7d", "Any 7 days"],
  ["30d", "Any 30 days"],
  ["", "In total"],
];
const OPTIONAL = { inputMode: "decimal", placeholder: "No limit" } as const;
const ON_EXCEED = { ask: "Ask a person", deny: "Refuse it" };

type TypedField = Exclude<keyof Draft, "actions" | "limits" | "onExceed" | "dollars">;
type Bound = { value: string; problem?: string; onChange(value: string): void };

function binder({ draft, edit, problems }: DraftEditor): (field: TypedField, path?: string) => Bound {
  return (field, path = field) => ({
    value: draft[field],
    problem: problems[path],
    onChange: (value) => edit({ [field]: value }),
  });
}

export function ActionFields(editor: DraftEditor): ReactNode {
  const { actions } = editor.draft;
  const bind = binder(editor);
  function set(action: GrantAction, on: boolean): void {
    if (!on) editor.edit({ actions: actions.filter((each) => each !== action) });
    // Signing in shares no grant with what spends.
    else if (action === "sign_in") editor.edit({ actions: [action] });
    else editor.edit({ actions: [...actions.filter((each) => each !== "sign_in"), action] });
  }
  return (
    <>
      <fieldset className="cluster action-choices" aria-label="Actions">
        {choicesOf(ACTIONS).map(([action, label]) => (
          <Check key={action} checked={actions.includes(action)} onChange={(on) => set(action, on)}>
            {label}
          </Check>
        ))}
      </fieldset>
      {(actions.includes("transfer") || actions.includes("x402") || actions.includes("eip3009")) && (
        <LinesField
          label="Recipients"
          hint={`One address or contact a line${actions.includes("x402") ? ", and for a seller its payee's" : ""}. Left empty, it may pay anyone.`}
          {...bind("recipients")}
        />
      )}
      {actions.includes("sign_in") && (
        <LinesField
          label="Domains"
          hint="One a line, such as app.example.com. The client can pass such a sign-in on to anyone."
          {...bind("domains")}
        />
      )}
      {(actions.includes("approve") || actions.includes("permit")) && (
        <LinesField
          label="Spenders"
          hint="One address or contact a line. An allowance counts as spending."
          {...bind("spenders")}
        />
      )}
      {actions.includes("call") && (
        <>
          <LinesField
            label="What it may call"
            hint="A contract's address and its function on each line, such as 0x… deposit(uint256,address)"
            {...bind("calls")}
          />
          <LinesField
            label="Addresses that a call may name"
            hint="One address or contact a line. Left empty, a call may name only the wallet and the token."
            {...bind("addresses")}
          />
        </>
      )}
      {actions.includes("swap") && (
        <div className="columns">
          <TextField
            label="What it may buy"
            hint="Symbols or addresses, with commas. ETH and WETH count apart."
            {...bind("assetsOut")}
          />
          <TextField label="Most slippage (%)" inputMode="decimal" {...bind("slippagePercent", "maxSlippageBps")} />
          <TextField
            label="Ask above a price impact of (%)"
            hint="The policy's limit holds too: 3% unless it was changed."
            inputMode="decimal"
            {...bind("impactPercent", "maxPriceImpactBps")}
          />
        </div>
      )}
    </>
  );
}

function Limits({ draft: { limits, dollars }, edit, problems }: DraftEditor): ReactNode {
  const change = (limit: LimitDraft): void =>
    edit({ limits: limits.map((each) => (each.key === limit.key ? limit : each)) });
  const another = { key: (limits.at(-1)?.key ?? 0) + 1, amount: "", window: "30d" };
  return (
    <>
      {limits.map((limit, index) => (
        <div key={limit.key} className="limit">
          <TextField
            label={index === 0 ? "Spend up to" : "And up to"}
            placeholder={dollars ? "US dollars" : "Whole tokens"}
            inputMode="decimal"
            problem={problems[`limits.${index}.amount`]}
            value={limit.amount}
            onChange={(amount) => change({ ...limit, amount })}
          />
          <SelectField
            label="Period"
            choices={WINDOWS}
            value={limit.window}
            onChange={(window) => change({ ...limit, window })}
          />
          {index > 0 && (
            <Button
              tone="quiet"
              icon={X}
              aria-label="Remove this limit"
              onClick={() => edit({ limits: limits.filter((each) => each !== limit) })}
            />
          )}
        </div>
      ))}
      {limits.length < MAX_LIMITS && (
        <div>
          <Button icon={Plus} onClick={() => edit({ limits: [...limits, another] })}>
            Add a limit
          </Button>
        </div>
      )}
    </>
  );
}

function FeeFields(editor: DraftEditor): ReactNode {
  const bind = binder(editor);
  const { chainId } = editor.draft;
  return (
    <>
      <TextField
        label={chainId ? `Most in fees (${coinOf(Number(chainId)).symbol})` : "Most in fees"}
        {...OPTIONAL}
        placeholder="Default"
        {...bind("feeAmount", "feeLimit.amount")}
      />
      <SelectField label="Period for fees" choices={WINDOWS} {...bind("feeWindow")} />
      <TextField label="Highest gas price (gwei)" {...OPTIONAL} {...bind("maxFeeGwei", "maxFeePerGas")} />
      <TextField label="Highest tip (gwei)" {...OPTIONAL} {...bind("maxTipGwei", "maxPriorityFeePerGas")} />
    </>
  );
}

export function BudgetFields(editor: DraftEditor): ReactNode {
  const bind = binder(editor);
  const spends = !onlySignsIn(editor.draft);
  const hasFees = paysFees(editor.draft);
  const counted = `${countedBy(editor.draft)}s`;
  return (
    <>
      {spends && <Limits {...editor} />}
      <div className="columns">
        {spends && <TextField label="Largest single payment" {...OPTIONAL} {...bind("perTransaction")} />}
        <SelectField
          label="Outside these rules"
          choices={choicesOf(ON_EXCEED)}
          value={editor.draft.onExceed}
          onChange={(onExceed) => editor.edit({ onExceed })}
        />
      </div>
      <details>
        <summary>{hasFees ? "Dates, rate and fees" : "Dates and rate"}</summary>
        <div className="columns more-rules">
          <TextField label="Starts" type="datetime-local" {...bind("validFrom")} />
          <TextField label="Ends" type="datetime-local" {...bind("validUntil")} />
          <TextField label={`Most ${counted}`} {...OPTIONAL} {...bind("rateCount", "rate.count")} />
          <SelectField label={`Period for ${counted}`} choices={WINDOWS} {...bind("rateWindow")} />
          {hasFees && <FeeFields {...editor} />}
        </div>
      </details>
    </>
  );
}
