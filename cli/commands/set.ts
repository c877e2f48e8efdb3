import type { Command } from "commander";
import type { Address } from "../../agent/base/address.js";
import { PduType } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import { reasonOf } from "../../manager/walk/walker.js";
import { InputError } from "../../support/errors.js";
import { addDevice, adviceOn, type DeviceOptions, openSession } from "../device.js";
import { formatOption, Listing, type ListingOptions } from "../listing.js";
import { mibPathOption, moduleOption, type NamingOptions } from "../module-options.js";
import { Names } from "../names.js";

type Options = DeviceOptions & NamingOptions & ListingOptions;

const HELP = `
All values go in one SET, which the device carries out whole or not at all. Types come from the MIB,
and values are written as walk prints them. Without a MIB, put the type first: "INTEGER: 5".

Examples:
  mibwright set 192.0.2.1 -c private sysLocation="Rack 4" ifAdminStatus.3=down
  mibwright set 192.0.2.1 -c private "1.3.6.1.4.1.32473.1.0=Gauge32: 5"`;

/** The first `=` that is not within a quoted index. */
const ASSIGNMENT = /^((?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[^="'])+)=(.*)$/s;

export function define(command: Command): void {
  addDevice(command)
    .description("change values of a device, in one SET")
    .argument("<name=value...>", "such as sysName=core or ifAdminStatus.3=down")
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addOption(formatOption())
    .addHelpText("after", HELP)
    .action(set);
}

async function set(
  address: Address,
  assignments: string[],
  options: Options,
  command: Command,
): Promise<void> {
  const pairs = assignments.map((text, at) => {
    const [, query, value] = ASSIGNMENT.exec(text) ?? [];
    // The text is not shown, as it may be a secret that lost its name or its flag.
    if (query === undefined)
      command.error(`error: value ${at + 1} is not written as NAME=VALUE, such as sysName=core`);
    return { query: query.trim(), value: value! };
  });
  const queries = pairs.map(({ query }) => query);
  const names = await Names.load(options, queries, command);
  const varbinds = pairs.map(({ query, value }) => names.varbind(query, value));
  const session = await openSession(address, options, command);
  const response = await session.request(PduType.Set, varbinds).catch((error: unknown) => {
    const reason = reasonOf(error);
    throw new InputError(reason + adviceOn(reason));
  });
  const { errorStatus, errorIndex } = response;
  if (errorStatus !== 0) {
    const status = STATUSES[errorStatus] ?? `the error ${errorStatus}`;
    const culprit = queries[errorIndex - 1] ?? queries.join(", ");
    throw new InputError(`${culprit}: the device answers with ${status}`);
  }
  const listing = new Listing(names.library, options);
  listing.add(response.varbinds.length > 0 ? response.varbinds : varbinds);
  listing.end();
}
