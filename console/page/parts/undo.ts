// Undoes the changes in the server's list.
import type { ApiChange } from "../../base/schemas.js";
import { get, send } from "../base/api.js";
import { changeName } from "../base/format.js";
import { type Outcome, perform, undoLastToast } from "./toasts.js";

export async function undoChange(change: ApiChange): Promise<Outcome> {
  const { id, deviceName, inForce } = change;
  await send("DELETE", `/changes/${id}`);
  const what = [deviceName, changeName(change)].filter(Boolean).join(": ");
  return { text: `Undone: ${what}${inForce ? "" : ". What replaced it stays."}`, undoes: id };
}

async function undoLatest(): Promise<Outcome> {
  const { changes } = await get<{ changes: ApiChange[] }>("/changes", { limit: 1 });
  return changes[0] ? undoChange(changes[0]) : { text: "There is nothing to undo" };
}

/** Each key press waits for the one before, or both would find the same change. */
let queue: Promise<unknown> = Promise.resolve();

addEventListener("keydown", (event) => {
  const isTyping = (event.target as Element).matches("input:not([type=checkbox]), textarea");
  const isUndo = event.key === "z" && (event.ctrlKey || event.metaKey) && !event.shiftKey;
  if (!isUndo || isTyping || event.repeat || undoLastToast()) return;
  const undone = queue.then(undoLatest);
  queue = undone.catch(() => undefined);
  perform(() => undone);
});
