import { type AddressName, durationText } from "@clavion/types/internal";
import { Clock, type LucideIcon } from "lucide-react";
import { type ReactNode, use } from "react";
import { hasStatus } from "../api/http.js";
import { LinkContext } from "../api/live.js";
import { useAction, useStatus } from "../api/queries.js";
import { Badge, Tile } from "../ui/Badge.js";
import { Button } from "../ui/Button.js";
import { Failure } from "../ui/Notice.js";
import { AddressNames } from "../ui/Text.js";
import { useSecondsUntil } from "../ui/Time.js";
import { toast } from "../ui/Toasts.js";
import { useArming } from "./arming.js";

export type Answer = "deny" | "approve" | "similar";

interface RequestCardProps {
  /** Of the element that says what is asked. */
  headingId: string;
  icon: LucideIcon;
  asker: ReactNode;
  names?: AddressName[];
  expiresAt: number;
  shifts: number;
  /** There is a danger in approving, and the button should say so. */
  approveAnyway?: boolean;
  offerSimilar?: boolean;
  /** The words on the two buttons. */
  verbs?: { deny: string; approve: string };
  /** Why it can't be approved now. */
  blocked?: string;
  decide(answer: Answer): Promise<void>;
  children: ReactNode;
}

function TimeLeft({ seconds }: { seconds: number }): ReactNode {
  const minutes = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  const clock = seconds < 3600 ? minutes : durationText(seconds * 1000).replace(/ ([dhm])[a-z]+/g, "$1");
  return (
    <span className="figure" role="timer">
      <Badge icon={Clock} tone={seconds < 60 ? "warning" : "neutral"}>
        {seconds > 0 ? `${clock} left` : "Expired"}
      </Badge>
    </span>
  );
}

function useObstacle(secondsLeft: number): string | undefined {
  const sealed = useStatus().data?.vault !== "unsealed";
  if (use(LinkContext) === "lost") return "Waiting for the daemon.";
  if (sealed) return "Unseal the vault to answer.";
  return secondsLeft === 0 ? "Time ran out." : undefined;
}

export function RequestCard(props: RequestCardProps): ReactNode {
  const secondsLeft = useSecondsUntil(props.expiresAt);
  const obstacle = useObstacle(secondsLeft);
  const decision = useAction(async (answer: Answer) => {
    try {
      await props.decide(answer);
    } catch (error) {
      if (!hasStatus(error, 404)) throw error;
      toast("Your answer was not used: the request was already answered, or has expired.");
    }
  });
  const closed = Boolean(obstacle) || decision.isPending;
  const shut = closed || Boolean(props.blocked);
  const deny = useArming(props.shifts, () => closed || decision.mutate("deny"));
  const similar = useArming(props.shifts, () => shut || decision.mutate("similar"));
  const approve = useArming(props.shifts, () => shut || decision.mutate("approve"));
  const verbs = props.verbs ?? { deny: "Deny", approve: "Approve" };
  const doubt = [deny, similar, approve].some(({ doubted }) => doubted);

  return (
    <article className="panel request" aria-labelledby={props.headingId}>
      <div className="request-asker">
        <Tile icon={props.icon} tone="accent" />
        <p>{props.asker}</p>
        <TimeLeft seconds={secondsLeft} />
      </div>
      <AddressNames value={props.names}>{props.children}</AddressNames>
      <Failure error={decision.error} title="Your answer did not go through" />
      <div className="request-answers">
        <p className="muted small" role="status">
          {obstacle ?? props.blocked ?? (doubt && "This moved under your pointer. Check it, then click again.")}
        </p>
        <Button {...deny.button} aria-disabled={closed || !deny.armed}>
          {verbs.deny}
        </Button>
        {props.offerSimilar && (
          <Button {...similar.button} data-answer="similar" aria-disabled={shut || !similar.armed}>
            Approve and allow similar
          </Button>
        )}
        <Button
          {...approve.button}
          tone={props.approveAnyway ? "danger" : "primary"}
          aria-disabled={shut || !approve.armed}
        >
          {props.approveAnyway ? `${verbs.approve} anyway` : verbs.approve}
        </Button>
      </div>
    </article>
  );
}
