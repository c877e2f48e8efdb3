import { InvalidArgumentError } from "commander";
import { networkShape } from "../agent/config/network.js";
import { checkSettings } from "../support/settings.js";

/** Collects a repeated `--listen`. A bad address is wrong usage. */
export function addListenAddress(address: string, earlier?: string[]): string[] {
  const checked = checkSettings(networkShape.listen, address);
  if ("issues" in checked) throw new InvalidArgumentError(checked.issues[0]!.message);
  return [...(earlier ?? []), address];
}
