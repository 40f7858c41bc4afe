import { type ReactNode, useEffect } from "react";
import { LinkContext, useLiveUpdates } from "../api/live.js";
import { useStatus } from "../api/queries.js";
import { useNotifications } from "../approvals/notifications.js";
import { Doorway } from "../session/Doorway.js";
import { SignInScreen } from "../session/SignInScreen.js";
import { signIn } from "../session/session.js";
import { Prose } from "../ui/Text.js";
import { Toasts } from "../ui/Toasts.js";
import { SetUpScreen } from "../vault/SetUpScreen.js";
import { Banners } from "./Banners.js";
import { Navigation } from "./Navigation.js";
import { ApproverScreens, Screens } from "./Screens.js";
import { TopBar } from "./TopBar.js";
import "./shell.css";

const RETRY_MS = 3000;

function Waiting({ problem, onRetry }: { problem: string; onRetry(): void }): ReactNode {
  useEffect(() => {
    const timer = setInterval(onRetry, RETRY_MS);
    return () => clearInterval(timer);
  }, [onRetry]);
  return (
    <Doorway title="Waiting for the daemon">
      <p className="muted">
        <Prose text={problem} /> This page tries again by itself.
      </p>
    </Doorway>
  );
}

function Console(): ReactNode {
  const link = useLiveUpdates();
  useNotifications();
  const { data: status, error, refetch } = useStatus();
  if (!status) return error && <Waiting problem={error.message} onRetry={refetch} />;
  if (status.vault === "unbootstrapped") return <SetUpScreen />;
  return (
    <LinkContext value={link}>
      <a className="skip" href="#content">
        Skip to content
      </a>
      <div className="shell">
        <TopBar status={status} />
        <Navigation status={status} />
        <main id="content" tabIndex={-1}>
          <Banners status={status} />
          {status.caller.role === "operator" ? <Screens /> : <ApproverScreens />}
        </main>
      </div>
      <Toasts />
    </LinkContext>
  );
}

export function App({ onRetry }: { onRetry(): void }): ReactNode {
  const current = signIn.use();
  switch (current.state) {
    case "checking":
      return null;
    case "unreachable":
      return <Waiting problem={current.problem} onRetry={onRetry} />;
    case "out":
      return <SignInScreen problem={current.problem} />;
    case "in":
      return <Console key={current.serverId} />;
  }
}
