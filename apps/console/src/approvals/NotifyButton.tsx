import { Bell, BellOff } from "lucide-react";
import type { ReactNode } from "react";
import { Button } from "../ui/Button.js";
import { toast } from "../ui/Toasts.js";
import { notifying, startNotifying, stopNotifying } from "./notifications.js";

/** Android's browsers ask for the permission, and then show nothing that a page itself makes. */
const SUPPORTED = "Notification" in window && !navigator.userAgent.includes("Android");

async function turnOn(): Promise<void> {
  if (await startNotifying()) toast("You are notified while a tab of the console is open.");
  else toast("The browser doesn't allow notifications from this site. Its site settings can change that.");
}

/** With `offerOnly` it is shown only while there is something to turn on. */
export function NotifyButton({ offerOnly }: { offerOnly?: boolean }): ReactNode {
  const on = notifying.use();
  if (offerOnly && (on || !SUPPORTED)) return null;
  if (!SUPPORTED) return <span className="muted">Not in this browser</span>;
  return (
    <Button icon={on ? BellOff : Bell} onClick={on ? stopNotifying : turnOn}>
      {on ? "Stop notifying" : "Notify me"}
    </Button>
  );
}
