import { Search } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { Button } from "./Button.js";
import { count } from "./format.js";

export function SearchBox(props: { label: string; value: string; onChange(value: string): void }): ReactNode {
  return (
    <div className="search">
      <Search />
      <input
        className="input"
        type="search"
        aria-label={props.label}
        placeholder={props.label}
        maxLength={200}
        spellCheck={false}
        value={props.value}
        onChange={(event) => props.onChange(event.target.value)}
      />
    </div>
  );
}

export function matches(search: string, ...texts: (string | null | undefined)[]): boolean {
  const all = texts.join(" ").toLowerCase();
  const words = search.toLowerCase().split(/\s+/);
  return words.every((word) => all.includes(word));
}

/** `value`, once it has stopped changing. */
export function useSettled(value: string): string {
  const [settled, setSettled] = useState(value);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(value), 250);
    return () => clearTimeout(timer);
  }, [value]);
  return settled;
}

interface PagerProps {
  place: string;
  onPrevious?: () => void;
  onNext?: () => void;
}

export function Pager({ place, onPrevious, onNext }: PagerProps): ReactNode {
  if (!onPrevious && !onNext) return null;
  return (
    <div className="panel-foot">
      <span className="muted figure" role="status">
        {place}
      </span>
      <div className="cluster">
        <Button disabled={!onPrevious} onClick={onPrevious}>
          Previous
        </Button>
        <Button disabled={!onNext} onClick={onNext}>
          Next
        </Button>
      </div>
    </div>
  );
}

interface PagedRowsProps<T> {
  items: readonly T[];
  size: number;
  children(item: T): ReactNode;
}

/** A list that is in memory, drawn a page at a time. Give it the search as its key, to start again at the first. */
export function PagedRows<T extends { id: string }>({ items, size, children }: PagedRowsProps<T>): ReactNode {
  const [wanted, setPage] = useState(0);
  const page = Math.max(0, Math.min(wanted, Math.ceil(items.length / size) - 1));
  const end = Math.min(items.length, (page + 1) * size);
  return (
    <>
      <ul className="rows">
        {items.slice(page * size, end).map((item) => (
          <li key={item.id}>{children(item)}</li>
        ))}
      </ul>
      <Pager
        place={`${count(page * size + 1)}–${count(end)} of ${count(items.length)}`}
        onPrevious={page > 0 ? () => setPage(page - 1) : undefined}
        onNext={end < items.length ? () => setPage(page + 1) : undefined}
      />
    </>
  );
}

/** The place in a list that the daemon pages. Another `filter` starts again at the first page. */
export function useCursor(filter: string): { cursor?: string; pager(nextCursor?: string): PagerProps } {
  const [trail, setTrail] = useState({ filter, cursors: [] as string[] });
  const cursors = trail.filter === filter ? trail.cursors : [];
  return {
    cursor: cursors.at(-1),
    pager: (next) => ({
      place: `Page ${count(cursors.length + 1)}`,
      onPrevious: cursors.length > 0 ? () => setTrail({ filter, cursors: cursors.slice(0, -1) }) : undefined,
      onNext: next ? () => next !== cursors.at(-1) && setTrail({ filter, cursors: [...cursors, next] }) : undefined,
    }),
  };
}
