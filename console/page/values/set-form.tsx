// A form that sets a value. One that breaks the MIB's rules is set only at the second attempt.
import type { VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { ApiError } from "../base/api.js";
import type { Fields } from "../parts/forms.js";
import { type Outcome, showToast } from "../parts/toasts.js";

interface Refusal {
  readonly message: string;
  /** Whether the device would take the value, though its MIB does not. */
  readonly isWarning: boolean;
}

interface SetForm {
  readonly refusal: Refusal | undefined;
  /** For the `form` element. */
  readonly handlers: { onSubmit(event: SubmitEvent): void; onInput(): void };
}

export function useSetForm(
  set: (fields: Fields, anyway: boolean) => Promise<Outcome | undefined>,
  onDone: () => void,
): SetForm {
  const [refusal, setRefusal] = useState<Refusal | undefined>(undefined);
  const isPending = useRef(false);
  const onSubmit = (event: SubmitEvent): void => {
    event.preventDefault();
    if (isPending.current) return;
    isPending.current = true;
    const fields = Object.fromEntries(new FormData(event.currentTarget as HTMLFormElement));
    set(fields as Fields, refusal?.isWarning ?? false)
      .then((outcome) => {
        if (outcome) showToast(outcome);
        onDone();
      })
      .catch((error: unknown) => {
        const isWarning = error instanceof ApiError && error.status === 409;
        setRefusal({ message: (error as Error).message, isWarning });
      })
      .finally(() => (isPending.current = false));
  };
  return { refusal, handlers: { onSubmit, onInput: () => setRefusal(undefined) } };
}

export function RefusalText({ message, isWarning }: Refusal): VNode {
  const text = useRef<HTMLParagraphElement>(null);
  useLayoutEffect(() => {
    text.current!.scrollIntoView({ block: "nearest" });
  }, [message]);
  return (
    <p ref={text} class={isWarning ? "warn" : "bad"} role="alert">
      {message}
    </p>
  );
}
