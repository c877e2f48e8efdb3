// Changes to a device, each with its way back.
import type { ApiValue } from "../../base/schemas.js";
import { send } from "../base/api.js";
import { withQuery } from "../base/location.js";
import type { Outcome } from "./toasts.js";

/** What cannot be taken back waits this long, in which it can be called off. */
export const UNDO_DELAY = 3000;

/** Begins a fault or a behaviour. */
export async function begin(path: string, body: object, text: string): Promise<Outcome> {
  const { id } = await send<{ id: number }>("POST", path, body);
  return { text, undo: () => send("DELETE", `${path}/${id}`).then(() => undefined) };
}

export interface DeviceContext {
  readonly device: number;
  readonly context: string | undefined;
}

/** `before` is the value that is there, if one is. */
export async function setValue(
  { device, context }: DeviceContext,
  name: string,
  body: object,
  before?: ApiValue,
): Promise<Outcome> {
  const path = withQuery(`/devices/${device}/values/${encodeURIComponent(name)}`, { context });
  const now = await send<ApiValue>("PUT", path, body);
  const restore = (): Promise<unknown> =>
    before ? send("PUT", path, exactly(before)) : send("DELETE", path);
  return {
    text: `${now.name} is now ${now.text || "empty"}`,
    undo: () => restore().then(() => undefined),
  };
}

const exactly = ({ type, value, hex }: ApiValue): object =>
  hex === undefined ? { type, value } : { type, hex };
