import type { Command } from "commander";
import type { Address } from "../../agent/base/address.js";
import { walkDevice, whyIncomplete } from "../../manager/walk/walker.js";
import { InputError } from "../../support/errors.js";
import {
  addDevice,
  adviceOn,
  type DeviceOptions,
  openSession,
  repetitionsOf,
  repetitionsOption,
} from "../device.js";
import { formatOption, Listing, type ListingOptions } from "../listing.js";
import { mibPathOption, moduleOption, type NamingOptions } from "../module-options.js";
import { Names } from "../names.js";
import { say } from "../output.js";

interface Options extends DeviceOptions, NamingOptions, ListingOptions {
  repetitions: number;
}

const HELP = `
The modules that ship are always known. Any other is named with --module, or before "::". The exit
status is 0 only if the walk found values and reached its end, and no subtree failed.

Examples:
  mibwright walk 192.0.2.1 -c public ifTable
  mibwright walk 127.0.0.1:1161 -c public -m SHOP-MIB.txt shopMIB --format json`;

export function define(command: Command): void {
  addDevice(command)
    .description("print a device's values, with their names")
    .argument("[name-or-oid]", "walk only this subtree")
    .addOption(repetitionsOption())
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addOption(formatOption())
    .addHelpText("after", HELP)
    .action(walk);
}

async function walk(
  address: Address,
  query: string | undefined,
  options: Options,
  command: Command,
): Promise<void> {
  const names = await Names.load(options, [query], command);
  const root = names.subtree(query);
  const listing = new Listing(names.library, options);
  const result = await walkDevice(
    await openSession(address, options, command),
    { root, repetitions: repetitionsOf(options), warn: say },
    (varbinds) => listing.add(varbinds),
  );
  listing.end();
  const [{ count }, reason] = [result, whyIncomplete(result)];
  if (reason) throw new InputError(reason + (count === 0 ? adviceOn(reason) : ""));
  if (count === 0) throw new InputError(`the device has no values${query ? ` at ${query}` : ""}`);
}
