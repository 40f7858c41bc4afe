import { CircleCheck, Info, type LucideIcon, OctagonAlert, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import type { Tone } from "./Badge.js";
import { Prose } from "./Text.js";

const ICONS = { neutral: Info, accent: Info, success: CircleCheck, warning: TriangleAlert, danger: OctagonAlert };

interface NoticeProps {
  tone: Tone;
  icon?: LucideIcon;
  title?: string;
  action?: ReactNode;
  /** Have a screen reader say it at once. */
  alert?: boolean;
  children?: ReactNode;
}

export function Notice({ tone, icon: Icon = ICONS[tone], title, action, alert, children }: NoticeProps): ReactNode {
  return (
    <div className="notice" data-tone={tone} role={alert ? "alert" : undefined}>
      <Icon />
      <div>
        {title && <p className="notice-title">{title}</p>}
        {children}
      </div>
      {action}
    </div>
  );
}

export function Failure({ error, title }: { error: Error | null; title?: string }): ReactNode {
  if (!error) return null;
  return (
    <Notice tone="danger" title={title} alert>
      <Prose text={error.message} />
    </Notice>
  );
}
