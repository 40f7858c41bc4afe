import type { ReactNode } from "react";
import { Brand } from "../shell/Brand.js";
import "./session.css";

/** The frame of the screens that come before the console proper. */
export function Doorway({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <main className="doorway">
      <Brand />
      <div className="panel stack">
        <h1>{title}</h1>
        {children}
      </div>
    </main>
  );
}
