import type { ReactNode } from "react";
import { createSignal } from "./signal.js";
import { Prose } from "./Text.js";

const SHOWN_MS = 5000;
const latest = createSignal<{ text: string } | undefined>(undefined);

export function toast(text: string): void {
  const shown = { text };
  latest.set(shown);
  setTimeout(() => latest.get() === shown && latest.set(undefined), SHOWN_MS);
}

export function Toasts(): ReactNode {
  const shown = latest.use();
  return (
    <div className="toasts" role="status">
      {shown && (
        <p>
          <Prose text={shown.text} />
        </p>
      )}
    </div>
  );
}
