import { chainsApi } from "@clavion/types/internal/api/chains";
import { contactsApi } from "@clavion/types/internal/api/contacts";
import { ownerApi, rightKindSchema, type SendInput } from "@clavion/types/internal/api/owner";
import { type WalletView, walletsApi } from "@clavion/types/internal/api/wallets";
import { Wallet } from "lucide-react";
import { type ReactNode, useId, useState } from "react";
import { useSearchParams } from "wouter";
import { call } from "../api/call.js";
import { useAction, useRead, useStatus } from "../api/queries.js";
import { Button } from "../ui/Button.js";
import { Check, type Choices, Form, SelectField, TextField } from "../ui/Form.js";
import { walletName } from "../ui/format.js";
import { Fact, Missing, PageHead } from "../ui/Page.js";
import { Loaded } from "../ui/States.js";
import { Hex, Name } from "../ui/Text.js";
import { OwnTransaction, type Prepared } from "./OwnTransaction.js";

interface Terms {
  readonly chain: string;
  readonly asset: string;
  readonly amount: string;
  /** The recipient, or the spender whose allowance is revoked. */
  readonly party: string;
}

interface FieldsProps {
  terms: Terms;
  edit(change: Partial<Terms>): void;
}

function Suggestions({ id, values }: { id: string; values: readonly string[] }): ReactNode {
  return (
    <datalist id={id}>
      {values.map((value) => (
        <option key={value} value={value} />
      ))}
    </datalist>
  );
}

function PaymentFields({ terms, edit }: FieldsProps): ReactNode {
  const id = useId();
  const chains = useRead(chainsApi.list, {}).data?.chains ?? [];
  const contacts = useRead(contactsApi.list, {}).data?.contacts ?? [];
  const choices: Choices = chains.map(({ chainId, name }) => [String(chainId), name]);
  const only = chains.length === 1 ? chains[0] : undefined;
  const tokens = (only ?? chains.find(({ chainId }) => String(chainId) === terms.chain))?.tokens ?? [];
  return (
    <>
      <SelectField
        label="Chain"
        prompt={only ? undefined : "Choose a chain"}
        choices={choices}
        value={only ? String(only.chainId) : terms.chain}
        onChange={(chain) => edit({ chain })}
      />
      <div className="columns">
        <TextField
          label="Amount"
          hint="In whole units, or max for all of it."
          required
          value={terms.amount}
          onChange={(amount) => edit({ amount })}
        />
        <TextField
          label="Asset"
          hint="A symbol, or a token's address."
          required
          list={`${id}-assets`}
          value={terms.asset}
          onChange={(asset) => edit({ asset })}
        />
      </div>
      <TextField
        label="To"
        hint="A contact's name, or an address."
        required
        list={`${id}-contacts`}
        value={terms.party}
        onChange={(party) => edit({ party })}
      />
      <Suggestions id={`${id}-assets`} values={tokens.map(({ symbol }) => symbol)} />
      <Suggestions id={`${id}-contacts`} values={contacts.map(({ name }) => name)} />
    </>
  );
}

function RevocationFacts({ terms }: { terms: Terms }): ReactNode {
  return (
    <dl className="facts">
      <Fact name="Spender">
        <Hex value={terms.party} />
      </Fact>
      <Fact name="Token">
        <Hex value={terms.asset} />
      </Fact>
    </dl>
  );
}

function Sending({ wallet, type }: { wallet: WalletView; type: SendInput["type"] }): ReactNode {
  const [query] = useSearchParams();
  // A link can fill in a revocation, and never a payment.
  const linked = (name: string): string => (type === "revoke" && query.get(name)) || "";
  const [terms, setTerms] = useState({
    chain: linked("chain"),
    asset: linked("token"),
    amount: "",
    party: linked("spender"),
  });
  const [whileFrozen, setWhileFrozen] = useState(false);
  const [step, setStep] = useState<{ send: SendInput; prepared: Prepared }>();
  const frozen = useStatus().data?.frozen;
  const review = useAction(async () => {
    const { chain, asset, amount, party } = terms;
    const common = { wallet: wallet.id, chain: chain || undefined, asset, whileFrozen: frozen && whileFrozen };
    const right = rightKindSchema.safeParse(linked("right")).data;
    const revoked = { spender: party, right, nftId: linked("nftId") || undefined };
    const send: SendInput = type === "pay" ? { type, amount, to: party, ...common } : { type, ...revoked, ...common };
    setStep({ send, prepared: await call(ownerApi.prepare, { body: send }) });
  });

  const head = (
    <PageHead
      title={type === "pay" ? "Send" : "Revoke an allowance"}
      about={
        <>
          From <Name text={walletName(wallet)} />. You see its card before anything is signed.
        </>
      }
      back={{ href: `/wallets/${wallet.id}`, label: "Wallet" }}
    />
  );
  if (step) {
    const show = (prepared?: Prepared): void => setStep(prepared && { send: step.send, prepared });
    return (
      <>
        {head}
        <OwnTransaction send={step.send} prepared={step.prepared} show={show} />
      </>
    );
  }
  return (
    <>
      {head}
      <div className="panel padded send-form">
        <Form action={review}>
          {type === "pay" ? (
            <PaymentFields terms={terms} edit={(change) => setTerms({ ...terms, ...change })} />
          ) : (
            <RevocationFacts terms={terms} />
          )}
          {frozen && (
            <Check checked={whileFrozen} onChange={setWhileFrozen}>
              Sign this one although signing is frozen. The agents stay frozen.
            </Check>
          )}
          <div className="cluster end">
            <Button type="submit" tone="primary" busy={review.isPending}>
              Review
            </Button>
          </div>
        </Form>
      </div>
    </>
  );
}

export function SendScreen({ id, type }: { id: string; type: SendInput["type"] }): ReactNode {
  return (
    <Loaded query={useRead(walletsApi.list, {})} what="Wallets">
      {({ wallets }) => {
        const wallet = wallets.find((each) => each.id === id);
        if (!wallet) return <Missing icon={Wallet} what="Wallet" back={{ href: "/wallets", label: "Wallets" }} />;
        return <Sending wallet={wallet} type={type} />;
      }}
    </Loaded>
  );
}
