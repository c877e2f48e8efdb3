import type { DeviceContext } from "../parts/actions.js";

/** Whose values are shown. */
export interface Scope extends DeviceContext {
  readonly isEditable: boolean;
}

export const REFRESH = 2000;

export const pathOf = ({ device }: DeviceContext, what: string): string =>
  `/devices/${device}/${what}`;
