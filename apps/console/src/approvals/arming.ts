import { type ComponentProps, useEffect, useLayoutEffect, useRef, useState } from "react";

/** Longer than a double click, and than the time a person needs to stop a click that is under way. */
const STILL_MS = 1000;
const WATCH_MS = 100;

interface Arming {
  armed: boolean;
  /** A click came from a pointer that had not moved since the button arrived under it. */
  doubted: boolean;
  button: ComponentProps<"button">;
}

function placeOf(element: HTMLElement | null): string {
  const box = element?.getBoundingClientRect();
  const page = `${Math.round((box?.left ?? 0) + scrollX)} ${Math.round((box?.top ?? 0) + scrollY)}`;
  return `${page} ${document.hidden}`;
}

/**
 * Lets a button act only once it has been in its place for a moment, and only on a click that was aimed at it there.
 * `shifts` must change whenever the list loses a card: the page may then scroll, which moves even the cards above.
 */
export function useArming(shifts: number, act: () => void): Arming {
  const ref = useRef<HTMLButtonElement>(null);
  const rest = useRef({ place: "", shifts, since: 0, aimed: false, pressed: false });
  const [armed, setArmed] = useState(false);
  const [doubted, setDoubted] = useState(false);

  function check(): boolean {
    const place = placeOf(ref.current);
    if (place !== rest.current.place || shifts !== rest.current.shifts) {
      rest.current = { place, shifts, since: performance.now(), aimed: false, pressed: false };
    }
    const still = performance.now() - rest.current.since >= STILL_MS;
    setArmed(still);
    return still;
  }
  const latestCheck = useRef(check);
  useLayoutEffect(() => {
    if (shifts !== rest.current.shifts) check();
    latestCheck.current = check;
  });
  useEffect(() => {
    const timer = setInterval(() => latestCheck.current(), WATCH_MS);
    // Another window may close between the two halves of a double click, and leave this button under the second.
    const unsettle = (): void => {
      rest.current.place = "";
    };
    window.addEventListener("focus", unsettle);
    return () => {
      clearInterval(timer);
      window.removeEventListener("focus", unsettle);
    };
  }, []);

  const button: Arming["button"] = {
    ref,
    onPointerMove(): void {
      rest.current.aimed = true;
    },
    onPointerDown({ pointerType }): void {
      const still = check();
      const aimed = rest.current.aimed || pointerType === "touch" || doubted;
      rest.current.pressed = still && aimed;
      setDoubted(still && !aimed);
    },
    onClick({ detail }): void {
      // A keyboard's or a screen reader's click has no count, and goes to the focus, which never changes cards.
      if (check() && (detail === 0 || rest.current.pressed)) act();
    },
  };
  if (doubted && !armed) setDoubted(false);
  return { armed, doubted, button };
}
