// Where the inspector opens. It must neither cover nor move the clicked cell, which a second click edits.
import { Store } from "../base/store.js";

/** As in values.css. */
const NARROW = "(width < 900px)";
const FULL_HEIGHT = 232;

export interface Placement {
  readonly isAbove: boolean;
  /** The greatest height that leaves the cell visible. */
  readonly room: number;
  /** Scrolls the cell back to where it was clicked. Call it once the inspector is laid out. */
  readonly restore: () => void;
}

/** Undefined if the inspector is closed, or was not opened by a click. */
export const placement = new Store<Placement | undefined>(undefined);

export function placeInspector(cell: Element): void {
  if (document.querySelector(".inspector")) return;
  const scroller = cell.closest(".scroll")!;
  const { top, bottom } = cell.getBoundingClientRect();
  // On a narrow screen it covers the page. Otherwise it takes its room from the table.
  const isNarrow = matchMedia(NARROW).matches;
  const above = isNarrow ? top : top - scroller.querySelector("th")!.getBoundingClientRect().bottom;
  const end = isNarrow ? innerHeight : scroller.getBoundingClientRect().top + scroller.clientHeight;
  const below = end - bottom;
  const isAbove = below < above && (isNarrow || below < FULL_HEIGHT);
  placement.set({
    isAbove,
    room: Math.floor(isAbove ? above : below),
    restore: () => scroller.scrollBy(0, cell.getBoundingClientRect().top - top),
  });
}
