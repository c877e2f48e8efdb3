import type { DeviceContext } from "../parts/actions.js";

/** The device and context whose values are shown. */
export interface Scope extends DeviceContext {
  readonly isEditable: boolean;
}

export const REFRESH = 2000;
