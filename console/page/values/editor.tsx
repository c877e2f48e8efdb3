// Enter sets the value, and Escape cancels.
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ApiTree, ApiValue } from "../../base/schemas.js";
import { useData } from "../base/use-data.js";
import { pathOf, setValue } from "../parts/actions.js";
import { showToast } from "../parts/toasts.js";
import type { Scope } from "./scope.js";

/** Text with a zero at its end has `hex` too, but is still edited as text. */
function isEditedInHex({ hex, text }: ApiValue): boolean {
  if (hex === undefined) return false;
  const octets = Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
  return text === "" || !new TextDecoder().decode(octets).startsWith(text);
}

const editable = (shown: ApiValue): string =>
  isEditedInHex(shown)
    ? shown.hex!.replace(/..(?!$)/g, "$& ")
    : (shown.label ?? String(shown.value ?? ""));

function bodyFor(shown: ApiValue, text: string): object {
  if (isEditedInHex(shown)) return { hex: text };
  return { value: shown.type === "OctetString" ? text : text.trim() };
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
  const [first] = useState(editable(value));
  const [error, setError] = useState<string | undefined>(undefined);
  const form = useRef<HTMLFormElement>(null);
  useLayoutEffect(() => {
    const field = form.current!.querySelector<HTMLInputElement>("[name=value]")!;
    field.focus();
    field.select();
  }, []);
  const onSubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    const text = new FormData(form.current!).get("value") as string;
    if (text === first) return onDone();
    setValue(scope, value.oid, bodyFor(value, text), value).then(
      (outcome) => {
        showToast(outcome);
        onDone();
      },
      (cause: unknown) => setError((cause as Error).message),
    );
  };
  const field = {
    name: "value",
    defaultValue: first,
    "aria-label": `New value of ${value.name}`,
    "aria-invalid": !!error,
  };
  const hint = isEditedInHex(value) ? "octets in hex" : node?.labels?.slice(0, 8).join(", ");
  return (
    <form
      ref={form}
      class="editor"
      onSubmit={onSubmit}
      onKeyDown={({ key }) => key === "Escape" && onDone()}
    >
      {/[\r\n]/.test(first) ? (
        <textarea {...field} rows={4} />
      ) : (
        <input {...field} list="labels" autocomplete="off" />
      )}
      <button class="primary small">Set</button>
      <button class="small" type="button" onClick={onDone}>
        Cancel
      </button>
      <datalist id="labels">
        {node?.labels?.map((label) => (
          <option key={label} value={label} />
        ))}
      </datalist>
      {error ? (
        <p class="bad" role="alert">
          {error}
        </p>
      ) : (
        hint && <p class="dim">{hint}</p>
      )}
    </form>
  );
}
