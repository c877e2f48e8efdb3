import { InvalidArgumentError } from "commander";
import { networkShape } from "../agent/config/network.js";
import { checkSettings } from "../support/settings.js";

export { wholeNumber } from "./whole-number.js";

/** Collects a repeated `--listen`. A bad address is wrong usage. */
export function addListenAddress(address: string, earlier?: string[]): string[] {
  const checked = checkSettings(networkShape.listen, address);
  if ("issues" in checked) throw new InvalidArgumentError(checked.issues[0]!.message);
  return [...(earlier ?? []), address];
}

/** Collects an option that may be given more than once. */
export function repeated(value: string, earlier?: string[]): string[] {
  return [...(earlier ?? []), value];
}

/** The name of a recording to write. */
export function toPlainFile(path: string): string {
  if (!/\.(gz|bz2)$/i.test(path)) return path;
  throw new InvalidArgumentError("A recording is written as plain text: pack it afterwards.");
}
