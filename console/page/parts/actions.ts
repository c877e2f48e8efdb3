// Changes to a device, each with its undo.
import type { ApiValue } from "../../base/schemas.js";
import { send } from "../base/api.js";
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

/** Begins a fault or a behaviour. */
export async function begin(
  target: DeviceContext,
  kind: "faults" | "behaviours",
  body: object,
  text: string,
): Promise<Outcome> {
  const { context } = target;
  const path = pathOf(target, kind);
  const { id } = await send<{ id: number }>("POST", withQuery(path, { context }), body);
  return {
    text: text + inFile(context),
    undo: () => send("DELETE", `${path}/${id}`).then(() => undefined),
  };
}

/** `before` is the current value, if there is one. */
export async function setValue(
  { device, context }: DeviceContext,
  name: string,
  body: object,
  before?: ApiValue,
): Promise<Outcome> {
  const path = withQuery(`/devices/${device}/values/${encodeURIComponent(name)}`, { context });
  const now = await send<ApiValue>("PUT", path, body);
  const restore = (): Promise<unknown> =>
    before ? send("PUT", path, toBody(before)) : send("DELETE", path);
  return {
    text: `${now.name} is now ${now.text || "empty"}${inFile(context)}`,
    undo: () => restore().then(() => undefined),
  };
}

const toBody = ({ type, value, hex }: ApiValue): object =>
  hex === undefined ? { type, value } : { type, hex };
