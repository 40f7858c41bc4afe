import { coinOf } from "@clavion/types/internal";
import { type PolicyKey, policyKeysApi } from "@clavion/types/internal/api/policy-keys";
import { Pencil } from "lucide-react";
import { type ReactNode, useState } from "react";
import { call } from "../api/call.js";
import { useAction, useRead } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { DialogActions, DialogButton } from "../ui/Dialog.js";
import { Form, LinesField, SelectField, TextField } from "../ui/Form.js";
import { units } from "../ui/format.js";
import { Notice } from "../ui/Notice.js";
import { Loaded } from "../ui/States.js";
import { Prose } from "../ui/Text.js";
import { toast } from "../ui/Toasts.js";

const EMPTY_LIST = "[]";

function typedForm({ isList }: PolicyKey, value: string): string {
  if (!isList || value.startsWith("[{")) return value;
  return value === EMPTY_LIST ? "" : value.replaceAll(", ", "\n");
}

/** A figure in wei is easily out by a factor of a thousand. */
function inCoins({ key }: PolicyKey, text: string): string {
  if (!/(PerTxWei|PerDayWei|\.valueWei)$/.test(key) || !/^\d{1,78}$/.test(text)) return "";
  return `That is ${units(text, 18)} ${coinOf(Number(/^chains\.(\d+)/.exec(key)?.[1] ?? 1)).symbol}. `;
}

function ValueField(props: { setting: PolicyKey; value: string; onChange(text: string): void }): ReactNode {
  const { setting, ...edited } = props;
  const usual = setting.default === EMPTY_LIST ? "empty" : setting.default || "not set";
  const hint = `${inCoins(setting, edited.value)}${setting.isList ? "One a line. " : ""}By default: ${usual}.`;
  const field = { label: "Value", hint, ...edited };
  if (setting.choices) {
    const prompt = setting.default ? undefined : "Not set";
    return <SelectField {...field} prompt={prompt} choices={setting.choices.map((choice) => [choice, choice])} />;
  }
  return setting.isList ? <LinesField {...field} rows={5} /> : <TextField {...field} />;
}

function KeyForm({ setting, close }: { setting: PolicyKey; close(): void }): ReactNode {
  // What the operator started from. The daemon refuses the change if another has come between.
  const [was, setWas] = useState(setting.value);
  const [text, setText] = useState(typedForm(setting, was));
  const blank = setting.isList ? EMPTY_LIST : null;
  const save = useAction(
    () => call(policyKeysApi.set, { body: { key: setting.key, value: text.trim() || blank, was } }),
    ({ changes }) => {
      toast(changes.map((change) => `${change.key}: ${change.text}`).join(". ") || "Nothing changed.");
      close();
    },
  );
  function startAgain(): void {
    setWas(setting.value);
    setText(typedForm(setting, setting.value));
    save.reset();
  }
  const opensToAll = setting.key.endsWith("Allowlist") && was !== EMPTY_LIST && text.trim() === "";

  return (
    <Form action={save}>
      {setting.value !== was && save.status !== "pending" && save.status !== "success" && (
        <Notice tone="warning" action={<Button onClick={startAgain}>Start again</Button>} alert>
          <Prose text={`Someone has just changed ${setting.key}.`} />
        </Notice>
      )}
      <ValueField setting={setting} value={text} onChange={setText} />
      {opensToAll && <Notice tone="warning">An empty list allows any address.</Notice>}
      <DialogActions close={close} busy={save.isPending}>
        Put in force
      </DialogActions>
    </Form>
  );
}

function ChangePolicy({ keys, close }: { keys: PolicyKey[]; close(): void }): ReactNode {
  const [chosen, setChosen] = useState("maxTxPerHour");
  const setting = keys.find(({ key }) => key === chosen);
  return (
    <>
      <SelectField
        label="Key"
        hint={setting?.description}
        choices={keys.map(({ key }) => [key, key])}
        value={chosen}
        onChange={setChosen}
      />
      {setting && <KeyForm key={chosen} setting={setting} close={close} />}
    </>
  );
}

function LoadedKeys({ close }: { close(): void }): ReactNode {
  return (
    <Loaded query={useRead(policyKeysApi.list, {})} what="The policy's keys">
      {({ keys }) => <ChangePolicy keys={keys} close={close} />}
    </Loaded>
  );
}

export function ChangePolicyButton(): ReactNode {
  return (
    <DialogButton label="Change" title="Change the policy" icon={Pencil}>
      {(close) => <LoadedKeys close={close} />}
    </DialogButton>
  );
}
