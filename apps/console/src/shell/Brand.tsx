import type { ReactNode } from "react";

export function Brand(): ReactNode {
  return (
    <span className="brand">
      <img src={`${import.meta.env.BASE_URL}icon.svg`} alt="" />
      <span>Clavion</span>
    </span>
  );
}
