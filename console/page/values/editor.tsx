// Edits a value in the form in which it is shown. Enter sets it, and Escape cancels.
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ApiTree, ApiValue } from "../../base/schemas.js";
import { useData } from "../base/use-data.js";
import { pathOf, setValue } from "../parts/actions.js";
import type { Scope } from "./scope.js";
import { RefusalText, useSetForm } from "./set-form.js";

const LINE_END = /\r\n?|\n/g;
const MAX_LABELS_SHOWN = 8;

/** A text area turns every line end into LF. This gives each line the end that it had. */
function withLineEnds(typed: string, original: string): string {
  const ends = original.match(LINE_END) ?? [];
  let line = 0;
  return typed.replace(LINE_END, () => ends[line++] ?? ends.at(-1) ?? "\n");
}

export function Editor({
  scope,
  value,
  onDone,
}: {
  scope: Scope;
  value: ApiValue;
  onDone: () => void;
}): VNode {
  const { node } =
    useData<ApiTree>(pathOf(scope, "tree"), { context: scope.context, oid: value.oid }).data ?? {};
  const [first] = useState(value.text);
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => {
    const field = form.current!.querySelector<HTMLInputElement>("[name=value]")!;
    field.focus();
    field.select();
  }, []);
  const { refusal, handlers } = useSetForm(async (fields, anyway) => {
    const text = withLineEnds(fields.value!, first);
    return text === first ? undefined : setValue(scope, value.oid, { text }, anyway);
  }, onDone);
  const field = {
    name: "value",
    defaultValue: first,
    "aria-label": `New value of ${value.name}`,
    "aria-invalid": refusal?.isWarning === false,
  };
  const hint = (node?.labels ?? node?.bits)?.slice(0, MAX_LABELS_SHOWN).join(", ");
  return (
    <form
      ref={form}
      class="editor"
      {...handlers}
      onKeyDown={({ key }) => key === "Escape" && onDone()}
    >
      {/[\r\n]/.test(first) ? (
        <textarea {...field} rows={4} />
      ) : (
        <input {...field} list="labels" autocomplete="off" />
      )}
      <button class="primary small">{refusal?.isWarning ? "Set anyway" : "Set"}</button>
      <button class="small" type="button" onClick={onDone}>
        Cancel
      </button>
      <datalist id="labels">
        {node?.labels?.map((label) => (
          <option key={label} value={label} />
        ))}
      </datalist>
      {refusal ? <RefusalText {...refusal} /> : hint && <p class="dim">{hint}</p>}
    </form>
  );
}
