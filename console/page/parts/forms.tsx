// Forms and buttons that change the lab. Each runs its action once, however it is clicked.
import type { ButtonHTMLAttributes, ComponentChildren, VNode } from "preact";
import { useRef } from "preact/hooks";
import { ApiError } from "../base/api.js";
import { type Action, type Outcome, perform } from "./toasts.js";

// By the second click of a double click, a button may have been replaced by its opposite.
addEventListener(
  "click",
  (event) => {
    if (event.detail < 2 || !(event.target as Element).closest("button:not(.value, .expander)"))
      return;
    event.preventDefault();
    event.stopPropagation();
  },
  { capture: true },
);

/** Performs an action, unless the component's last one is still under way. */
function usePerform(): (action: Action) => void {
  const isPending = useRef(false);
  return (action) => {
    if (isPending.current) return;
    isPending.current = true;
    perform(() => action().finally(() => (isPending.current = false)));
  };
}

export function ActionButton({
  action,
  ...attributes
}: { action: Action } & ButtonHTMLAttributes): VNode {
  const performOnce = usePerform();
  return <button {...attributes} onClick={() => performOnce(action)} />;
}

export type Fields = Readonly<Record<string, string>>;

interface FormProps {
  readonly class: string;
  readonly label: string;
  readonly action: (fields: Fields) => Promise<Outcome | undefined>;
  readonly children: ComponentChildren;
}

/** Name each input like its key in the request, so that an error in it can be given its label. */
export function Form({ label, action, ...rest }: FormProps): VNode {
  const performOnce = usePerform();
  const onSubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    const form = event.currentTarget as HTMLFormElement;
    const fields = Object.fromEntries(new FormData(form, event.submitter)) as Fields;
    performOnce(() =>
      action(fields).catch((error: unknown) => {
        throw withLabels(error, form);
      }),
    );
  };
  return <form {...rest} aria-label={label} onSubmit={onSubmit} />;
}

function withLabels(error: unknown, form: HTMLFormElement): unknown {
  if (!(error instanceof ApiError) || error.errors.length === 0) return error;
  const lines = error.errors.map(({ field, detail }) => {
    const input = form.elements.namedItem(field) as Element | null;
    const label = input?.closest(".field")?.firstElementChild?.textContent;
    return label ? `${form.ariaLabel!}, “${label}”: ${detail}` : detail;
  });
  return new Error(lines.join("\n"));
}

export const Field = ({
  label,
  children,
}: {
  label: string;
  children: ComponentChildren;
}): VNode => (
  <label class="field">
    <span>{label}</span>
    {children}
  </label>
);
