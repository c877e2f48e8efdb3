// One value. A click picks it; a second click, or its pencil, edits it in place.
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ApiValue } from "../../base/schemas.js";
import { replaceQuery, location } from "../base/location.js";
import { Icon } from "../parts/icon.js";
import { Editor } from "./editor.js";
import { placeInspector } from "./placement.js";
import type { Scope } from "./scope.js";

const NUMERIC = /^(Integer|Gauge|Counter|TimeTicks)/;

export const isNumeric = ({ type }: ApiValue): boolean => NUMERIC.test(type);
export const isNumber = (value: ApiValue): boolean => isNumeric(value) && value.label === undefined;

const STEPS: Record<string, readonly [rows: number, columns: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
};

/** A table is one tab stop. Within it, the arrow keys move from value to value. */
export function moveAmongCells(event: KeyboardEvent): void {
  const step = STEPS[event.key];
  const target = event.target as Element;
  if (!step || !target.matches(".value")) return;
  event.preventDefault();
  const { rows } = event.currentTarget as HTMLTableElement;
  let [row, column] = [target.closest("tr")!.rowIndex, target.closest("td")!.cellIndex];
  for (let cell; (cell = rows[(row += step[0])]?.cells[(column += step[1])]);) {
    const button = cell.querySelector<HTMLElement>(".value");
    if (button) return button.focus();
  }
}

interface Props {
  readonly scope: Scope;
  readonly value: ApiValue;
  readonly isFirst: boolean;
  readonly showsUnits?: boolean;
  /** Stays visible while its table scrolls sideways. */
  readonly isPinned?: boolean;
}

export function ValueCell({ scope, value, isFirst, showsUnits, isPinned }: Props): VNode {
  const { oid, name, text, label, units } = value;
  const isPicked = location.value.query.pick === oid;
  const [isEditing, setEditing] = useState<boolean | undefined>(undefined);
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    if (isEditing === false && document.activeElement === document.body) button.current?.focus();
  }, [isEditing]);
  // Only for a value that the URL picks. One that is clicked must stay under the pointer.
  useEffect(() => {
    if (isPicked) button.current?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }, []);
  const pick = (): void => {
    placeInspector(button.current!.closest("td")!);
    replaceQuery({ pick: oid });
  };
  const classes = ["cell", isNumber(value) && "number", isPicked && "picked", isPinned && "pinned"];
  const edit = (): void => setEditing(scope.isEditable || undefined);
  return (
    <td class={classes.filter(Boolean).join(" ")}>
      {isEditing ? (
        <Editor scope={scope} value={value} onDone={() => setEditing(false)} />
      ) : (
        <div>
          <button
            ref={button}
            class="value"
            tabIndex={isFirst || isPicked ? 0 : -1}
            title={name}
            onClick={isPicked ? edit : pick}
            onKeyDown={({ key }) => key === "F2" && edit()}
          >
            {text || <i class="dim">empty</i>}
            {label !== undefined && <span class="dim">({value.value})</span>}
            {showsUnits && units && <span class="units">{units}</span>}
          </button>
          {scope.isEditable && (
            <button class="quiet pencil" tabIndex={-1} aria-label={`Edit ${name}`} onClick={edit}>
              <Icon name="edit" />
            </button>
          )}
        </div>
      )}
    </td>
  );
}
