import { toAddress } from "@clavion/types/internal";
import { chainsApi } from "@clavion/types/internal/api/chains";
import type { Manifest } from "@clavion/types/internal/api/skills";
import type { ReactNode } from "react";
import { useRead } from "../api/queries.js";
import { Fact } from "../ui/Page.js";
import { Hex, Name } from "../ui/Text.js";

const ACTIONS: Record<Manifest["permissions"]["txActions"][number], string> = {
  transfer: "token payments",
  transfer_native: "Payments in the chain's coin",
  approve: "allowances",
  swap_exact_in: "swaps of a set input",
  swap_exact_out: "swaps for a set output",
  call: "calls to any contract",
  swap_any: "swaps of tokens or the chain's coin",
};
const LIST = new Intl.ListFormat("en-GB");

/** Such as "May ask for token payments on Base". */
export function Powers({ manifest: { permissions } }: { manifest: Manifest }): ReactNode {
  const known = useRead(chainsApi.list, {}).data?.chains;
  const actions = [...new Set(permissions.txActions)].map((action) => ACTIONS[action]);
  const chains = [...new Set(permissions.chains)].map(
    (id) => known?.find(({ chainId }) => chainId === id)?.name ?? `chain ${id}`,
  );
  if (actions.length === 0 || chains.length === 0) return "Can't ask for any transaction";
  return `May ask for ${LIST.format(actions)} on ${LIST.format(chains)}`;
}

export function ManifestFacts({ manifest }: { manifest: Manifest }): ReactNode {
  const { publisher, sandbox } = manifest;
  return (
    <>
      <Fact name="Permissions">
        <Powers manifest={manifest} />
      </Fact>
      <Fact name="Signed by">
        <Hex value={toAddress(publisher.address)} />
      </Fact>
      <Fact name="Publisher">
        <Name text={[publisher.name, publisher.contact].filter(Boolean).join(", ")} />{" "}
        <span className="muted">(its own claim)</span>
      </Fact>
      <Fact name="Each run">
        At most {sandbox.timeoutMs / 1000} s and {sandbox.memoryMb} MB. No network, files or processes.
      </Fact>
    </>
  );
}
