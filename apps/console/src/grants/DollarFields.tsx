import { chainsApi } from "@clavion/types/internal/api/chains";
import type { ReactNode } from "react";
import { useRead } from "../api/queries.js";
import { Check, type Choices, TextField } from "../ui/Form.js";
import { Failure } from "../ui/Notice.js";
import { Name } from "../ui/Text.js";
import type { Dollars, Draft } from "./draft.js";

interface TicksProps {
  label: string;
  choices: Choices;
  ticked: string[];
  onChange(ticked: string[]): void;
}

function Ticks({ label, choices, ticked, onChange }: TicksProps): ReactNode {
  function set(value: string, on: boolean): void {
    onChange(choices.map(([each]) => each).filter((each) => (each === value ? on : ticked.includes(each))));
  }
  return (
    <fieldset className="field">
      <legend>{label}</legend>
      <div className="cluster action-choices">
        {choices.map(([value, name]) => (
          <Check key={value} checked={ticked.includes(value)} onChange={(on) => set(value, on)}>
            <Name text={name} />
          </Check>
        ))}
      </div>
    </fieldset>
  );
}

/** The chains and tokens that share a budget in dollars. */
export function DollarFields({ dollars, edit }: { dollars: Dollars; edit(change: Partial<Draft>): void }): ReactNode {
  const { data, error } = useRead(chainsApi.list, {});
  const chains = data?.chains ?? [];
  function symbolsOn(chainIds: string[]): string[] {
    const chosen = chains.filter(({ chainId }) => chainIds.includes(String(chainId)));
    return [...new Set(chosen.flatMap(({ tokens }) => tokens.map(({ symbol }) => symbol)))];
  }
  function chooseChains(chainIds: string[]): void {
    const symbols = dollars.symbols.filter((symbol) => symbolsOn(chainIds).includes(symbol));
    edit({ dollars: { ...dollars, chainIds, symbols }, chainId: chainIds[0] ?? "", asset: "" });
  }
  return (
    <>
      <Failure error={error} title="Chains unavailable" />
      <Ticks
        label="Chains"
        choices={chains.map(({ chainId, name }) => [String(chainId), name])}
        ticked={dollars.chainIds}
        onChange={chooseChains}
      />
      {dollars.chainIds.length > 0 && (
        <>
          <Ticks
            label="Tokens"
            choices={symbolsOn(dollars.chainIds).map((symbol) => [symbol, symbol])}
            ticked={dollars.symbols}
            onChange={(symbols) => edit({ dollars: { ...dollars, symbols } })}
          />
          <TextField
            label="Other tokens"
            hint="Each with its chain, such as base:0x…, with commas. It needs a price feed."
            value={dollars.others}
            onChange={(others) => edit({ dollars: { ...dollars, others } })}
          />
        </>
      )}
    </>
  );
}
