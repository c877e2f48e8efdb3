// Changes to a device. The server lists them, and undoes them.
import type { ApiValue } from "../../base/schemas.js";
import { get, sendChange } from "../base/api.js";
import { inFile } from "../base/format.js";
import { withQuery } from "../base/location.js";
import type { Outcome } from "./toasts.js";

/** An action that cannot be undone waits this long, so that it can be cancelled. */
export const UNDO_DELAY = 3000;

export interface DeviceContext {
  readonly device: number;
  /** The file of a folder. */
  readonly context: string | undefined;
}

export const pathOf = ({ device }: DeviceContext, what: string): string =>
  `/devices/${device}/${what}`;

/**
 * Modules may share a name, so this picks the node that the device has. An unknown name is returned
 * as it is, for the device to say what is wrong with it.
 */
export async function oidOf(target: DeviceContext, name: string): Promise<string> {
  return (await get<{ oid: string | null }>("/oid", { ...target, name })).oid ?? name;
}

/** Begins a fault or a behaviour. */
export async function begin(
  target: DeviceContext,
  kind: "faults" | "behaviours",
  body: object,
  text: string,
): Promise<Outcome> {
  const { context } = target;
  const { change } = await sendChange("POST", withQuery(pathOf(target, kind), { context }), body);
  return { text: text + inFile(context), change };
}

/** Ends a fault or a behaviour. */
export async function end(
  target: DeviceContext,
  kind: "faults" | "behaviours",
  id: number,
  name: string,
): Promise<Outcome | undefined> {
  const { change } = await sendChange("DELETE", pathOf(target, `${kind}/${id}`));
  return change === undefined ? undefined : { text: `Ended ${name}`, change };
}

/** Unless `anyway` is set, a value that breaks the MIB's rules is refused with status 409. */
export async function setValue(
  target: DeviceContext,
  name: string,
  body: { readonly text: string; readonly type?: string | undefined },
  anyway: boolean,
): Promise<Outcome> {
  const { context } = target;
  const path = pathOf(target, `values/${encodeURIComponent(name)}`);
  const query = { context, strict: !anyway };
  // A secret is answered without its value.
  type Answer = Pick<ApiValue, "name"> & Partial<ApiValue>;
  const { answer, change } = await sendChange<Answer>("PUT", withQuery(path, query), body);
  const { text = "set, and hidden" } = answer;
  return { text: `${answer.name} is now ${text || "empty"}${inFile(context)}`, change };
}
