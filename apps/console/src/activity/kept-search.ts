import { useEffect, useState } from "react";
import { useSettled } from "../ui/Paging.js";

/** A search that is kept in the address, so that Back returns to it and a link can carry it. */
export function useKeptSearch(): { typed: string; setTyped(text: string): void; search: string } {
  const [typed, setTyped] = useState(() => new URLSearchParams(location.search).get("search") ?? "");
  const search = useSettled(typed.trim());
  useEffect(() => {
    history.replaceState(null, "", location.pathname + (search && `?${new URLSearchParams({ search })}`));
  }, [search]);
  return { typed, setTyped, search };
}
