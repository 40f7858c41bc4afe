import type { ReactNode } from "react";

export function Setting({
  name,
  about,
  children,
}: {
  name: string;
  about: ReactNode;
  children?: ReactNode;
}): ReactNode {
  return (
    <li className="row">
      <div className="row-main">
        <strong>{name}</strong>
        <span className="muted">{about}</span>
      </div>
      {children}
    </li>
  );
}
