import type { MeterView } from "@clavion/types/internal/api/grants";
import type { ReactNode } from "react";
import { windowWords } from "../ui/format.js";
import { Rounded } from "../ui/Rounded.js";
import { Name } from "../ui/Text.js";

function subjectOf({ kind, unit }: MeterView): string {
  if (kind === "count") return unit.charAt(0).toUpperCase() + unit.slice(1);
  return kind === "fee" ? "Fees" : "Spent";
}

export function Meter({ meter }: { meter: MeterView }): ReactNode {
  const { kind, window, unit, limit, used } = meter;
  const share = Math.min(1, Number(used) / Number(limit) || 0);
  const name = `${subjectOf(meter)} in ${window ? windowWords(window) : "total"}`;
  return (
    <div className="meter figure" data-level={share >= 1 ? "full" : share >= 0.8 ? "high" : "low"}>
      <p className="cluster apart small">
        <span className="muted">{name}</span>
        <span>
          <strong>
            <Rounded amount={used} direction="up" />
          </strong>{" "}
          of <Rounded amount={limit} direction="up" /> {kind !== "count" && <Name text={unit} />}
        </span>
      </p>
      <progress aria-label={name} value={share} />
    </div>
  );
}
