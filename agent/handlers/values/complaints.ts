// What the program is told of its values: those that do not fit, and those that lose their meaning.
import { InputError } from "../../../support/errors.js";
import type { Events } from "../../base/events.js";
import { type MibObject, type Misfit, shown } from "./mib-object.js";

/** What follows an object's name in a message, to say which row is meant. It is made on demand. */
export type Place = () => string;

const SCALAR: Place = () => "";

export function reportMisfit(
  events: Events,
  { name }: MibObject,
  misfit: Misfit,
  place = SCALAR,
): void {
  events.complain(name, () => {
    const cause = new InputError(misfit.reason, { cause: misfit.cause });
    return { kind: "value", message: `${name}${place()}: ${cause.message}`, cause };
  });
}

/** More than arithmetic leaves behind, as in `0.07 * 100`. */
const NOISE = 1e-6;

/** Under a hint such as `d-2`, a fraction is most likely a number that was not scaled. */
export function isUnscaled({ descriptor }: MibObject, value: unknown): value is number {
  if (descriptor.decimals === undefined || typeof value !== "number") return false;
  return Math.abs(value - Math.round(value)) > NOISE;
}

export function reportUnscaled(
  events: Events,
  object: MibObject,
  value: number,
  place = SCALAR,
): void {
  const { name, descriptor } = object;
  const decimals = descriptor.decimals!;
  events.complain(name, () => {
    const seen = (Number(object.encode(value).data) / 10 ** decimals).toFixed(decimals);
    const advice = `its hint is d-${decimals}, so give a whole number, the value times ${10 ** decimals}`;
    return {
      kind: "value",
      message: `${name}${place()}: ${shown(value)} shows as ${seen}: ${advice}`,
    };
  });
}
