// Short messages about what an action did, each with an optional Undo.
import type { VNode } from "preact";
import { Store } from "../base/store.js";
import { Icon } from "./icon.js";

export interface Outcome {
  readonly text: string;
  readonly isBad?: boolean;
  readonly undo?: Action | undefined;
  /** How long it is shown, in milliseconds. */
  readonly duration?: number;
}

export type Action = () => Promise<Outcome | undefined>;

const DEFAULT_DURATION = 10_000;
const MAX_SHOWN = 3;
const toasts = new Store<readonly Outcome[]>([]);

const dismiss = (toast: Outcome): void =>
  toasts.set(toasts.value.filter((other) => other !== toast));

export function showToast(toast: Outcome): void {
  toasts.set([...toasts.value, toast].slice(-MAX_SHOWN));
  setTimeout(() => dismiss(toast), toast.duration ?? DEFAULT_DURATION);
}

export function perform(action: Action): void {
  action().then(
    (outcome) => outcome && showToast(outcome),
    (error: unknown) => showToast({ text: (error as Error).message, isBad: true }),
  );
}

function undoToast(toast: Outcome): void {
  dismiss(toast);
  perform(toast.undo!);
}

addEventListener("keydown", (event) => {
  const isTyping =
    event.target instanceof HTMLInputElement || event.target instanceof HTMLTextAreaElement;
  const last = toasts.value.findLast(({ undo }) => undo);
  if (last && !isTyping && event.key === "z" && (event.ctrlKey || event.metaKey)) undoToast(last);
});

export const Toasts = (): VNode => (
  <div class="toasts" role="status">
    {toasts.use().map((toast) => (
      <div key={toast} class={toast.isBad ? "toast bad" : "toast"}>
        <span>{toast.text}</span>
        {toast.undo && (
          <button class="undo" title="Ctrl+Z" onClick={() => undoToast(toast)}>
            Undo
          </button>
        )}
        <button class="quiet" aria-label="Dismiss" onClick={() => dismiss(toast)}>
          <Icon name="close" />
        </button>
      </div>
    ))}
  </div>
);
