import type { Place } from "../parts/steer.js";

/** Whose values are shown. */
export interface Scope extends Place {
  readonly isSteerable: boolean;
}

export const REFRESH = 2000;

export const pathOf = ({ device }: Place, what: string): string => `/devices/${device}/${what}`;
