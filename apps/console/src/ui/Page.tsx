import { ChevronLeft, type LucideIcon } from "lucide-react";
import { type ReactNode, useId } from "react";
import { Link } from "wouter";
import { Empty } from "./States.js";

interface Destination {
  href: string;
  label: string;
}

interface Heading {
  title: ReactNode;
  about?: ReactNode;
  actions?: ReactNode;
}

export function PageHead({ title, about, actions, back }: Heading & { back?: Destination }): ReactNode {
  return (
    <div className="page-head">
      <div>
        {back && (
          <Link className="back" href={back.href}>
            <ChevronLeft />
            {back.label}
          </Link>
        )}
        <h1>{title}</h1>
        {about && <p className="muted">{about}</p>}
      </div>
      {actions && <div className="cluster">{actions}</div>}
    </div>
  );
}

export function Panel({ title, about, actions, children }: Heading & { children: ReactNode }): ReactNode {
  const titleId = useId();
  return (
    <section className="panel" aria-labelledby={titleId}>
      <div className="panel-head">
        <div>
          <h2 id={titleId}>{title}</h2>
          {about && <p className="muted">{about}</p>}
        </div>
        {actions && <div className="cluster">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

export function Tabs({ label, tabs, current }: { label: string; tabs: Destination[]; current: string }): ReactNode {
  return (
    <nav className="tabs" aria-label={label}>
      {tabs.map((tab) => (
        <Link key={tab.href} href={tab.href} aria-current={tab.href === current ? "page" : undefined}>
          {tab.label}
        </Link>
      ))}
    </nav>
  );
}

/** In a `<dl className="facts">`. A fact with nothing to say is left out. */
export function Fact({ name, children }: { name: string; children: ReactNode }): ReactNode {
  if (!children) return null;
  return (
    <div>
      <dt>{name}</dt>
      <dd>{children}</dd>
    </div>
  );
}

export function Missing({ icon, what, back }: { icon: LucideIcon; what: string; back: Destination }): ReactNode {
  return (
    <>
      <PageHead title={`${what} not found`} back={back} />
      <div className="panel">
        <Empty icon={icon} title="There is nothing at this address">
          The link may be mistyped, or come from another daemon.
        </Empty>
      </div>
    </>
  );
}
