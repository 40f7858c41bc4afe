import { approvalsApi } from "@clavion/types/internal/api/approvals";
import { pairingsApi } from "@clavion/types/internal/api/principals";
import { useEffect } from "react";
import { useRead } from "../api/queries.js";
import { createSignal } from "../ui/signal.js";
import { type Alert, alertsFor, stillWaiting, type Waiting } from "./alerts.js";

/** Present only while notifications are on. It holds the requests that were told of, for all of this browser's tabs. */
const KEY = "clavion.notified";
const HOME = "/approval-ui";

function isOn(): boolean {
  return "Notification" in window && Notification.permission === "granted" && localStorage.getItem(KEY) !== null;
}

export const notifying = createSignal(isOn());
window.addEventListener("storage", () => notifying.set(isOn()));

/** Call it from a click. False if the person or the browser says no. */
export async function startNotifying(): Promise<boolean> {
  if ((await Notification.requestPermission()) === "granted") localStorage.setItem(KEY, "{}");
  notifying.set(isOn());
  return isOn();
}

export function stopNotifying(): void {
  localStorage.removeItem(KEY);
  notifying.set(false);
}

const shown = new Map<Notification, Alert>();

function show(alert: Alert): void {
  const notification = new Notification(alert.title, { body: alert.body, tag: alert.ids.join() });
  shown.set(notification, alert);
  notification.onclick = () => {
    window.focus();
    if (location.pathname !== HOME) history.pushState(null, "", HOME);
    notification.close();
  };
}

function withdrawClosed(waiting: readonly Waiting[]): void {
  for (const [notification, alert] of shown) {
    if (stillWaiting(alert, waiting)) continue;
    notification.close();
    shown.delete(notification);
  }
}

function notifyOfNew(waiting: readonly Waiting[]): void {
  if (!isOn()) return;
  const { alerts, told } = alertsFor(waiting, JSON.parse(localStorage.getItem(KEY) ?? "{}"), Date.now());
  localStorage.setItem(KEY, JSON.stringify(told));
  const isLookingAtThem = document.hasFocus() && location.pathname.replace(/\/$/, "") === HOME;
  if (!isLookingAtThem) alerts.forEach(show);
}

/** Tells of each request once, however many tabs are open, and takes the notification away when it is closed. */
export function useNotifications(): void {
  const approvals = useRead(approvalsApi.pending, {}).data?.pending;
  const pairings = useRead(pairingsApi.pending, {}).data?.pending;
  const on = notifying.use();
  useEffect(() => {
    const waiting = [...(approvals ?? []), ...(pairings ?? [])];
    withdrawClosed(waiting);
    if (on) void navigator.locks.request(KEY, () => notifyOfNew(waiting));
  }, [approvals, pairings, on]);
}
