import type { ISCLClient } from "@clavion/types/client";
import type { Config } from "../../services/config.js";
import type { Dialogue } from "./dialogue.js";
import type { Progress } from "./progress.js";

export interface SetupFlags {
  readonly wallet?: string;
  readonly chain?: string;
  readonly rpcUrlFile?: string;
  readonly backup?: string | false;
  readonly host?: string;
  readonly budget?: string;
  readonly approvalWindow?: string;
  readonly service?: boolean;
  readonly input: boolean;
  readonly json?: boolean;
}

/** What each step works with, once the daemon is running and unsealed. */
export interface Session {
  readonly config: Config;
  readonly flags: SetupFlags;
  readonly dialogue: Dialogue;
  readonly operator: ISCLClient;
  readonly progress: Progress;
}
