// Short messages about what an action did, each with an optional Undo.
import type { VNode } from "preact";
import { send } from "../base/api.js";
import { Store } from "../base/store.js";
import { Icon } from "./icon.js";

export interface Outcome {
  readonly text: string;
  readonly isBad?: boolean;
  /** The ID of the change that it reports. Its Undo removes that from the server's list. */
  readonly change?: number | undefined;
  /** The ID of the change that was undone, whose message goes away. */
  readonly undoes?: number;
  /** The undo of an action that is in no list, such as a trap that still waits. */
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
  const kept = toasts.value.filter(({ change }) => !change || change !== toast.undoes);
  toasts.set([...kept, toast].slice(-MAX_SHOWN));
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
  perform(toast.undo ?? (() => send("DELETE", `/changes/${toast.change!}`).then(() => undefined)));
}

/** Undoes the latest action if that is in no list. Returns whether it was. */
export function undoLastToast(): boolean {
  const last = toasts.value.findLast(({ undo, change }) => undo ?? change);
  if (last?.undo) undoToast(last);
  return last?.undo !== undefined;
}

export const Toasts = (): VNode => (
  <div class="toasts" role="status">
    {toasts.use().map((toast) => (
      <div key={toast} class={toast.isBad ? "toast bad" : "toast"}>
        <span>{toast.text}</span>
        {(toast.undo ?? toast.change) && (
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
