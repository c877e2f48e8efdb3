import type { Command } from "commander";
import { compareOids, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { isException } from "../../agent/ber/value.js";
import type { Address } from "../../agent/base/address.js";
import type { Pdu, Varbind } from "../../agent/message/pdu.js";
import { STATUSES } from "../../agent/message/status.js";
import { reasonOf } from "../../manager/walk/walker.js";
import { InputError } from "../../support/errors.js";
import { addDevice, adviceOn, type DeviceOptions, openSession } from "../device.js";
import { formatOption, Listing, type ListingOptions } from "../listing.js";
import { mibPathOption, moduleOption, type NamingOptions } from "../module-options.js";
import { Names } from "../names.js";
import { say } from "../output.js";

type Options = DeviceOptions & NamingOptions & ListingOptions;

const HELP = `
The modules that ship are always known. Any other is named with --module, or before "::". A scalar's
name needs no ".0". The exit status is 0 only if each has a value.

Examples:
  mibwright get 192.0.2.1 -c public sysName ifOperStatus.3
  mibwright get 127.0.0.1:1161 -c public -m SHOP-MIB.txt 'shopQueuesDepth."mail"'`;

export function define(command: Command): void {
  addDevice(command)
    .description("print single values of a device")
    .argument("<name-or-oid...>", "such as sysName, IF-MIB::ifDescr.3 or 1.3.6.1.2.1.1.5.0")
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addOption(formatOption())
    .addHelpText("after", HELP)
    .action(get);
}

async function get(
  address: Address,
  queries: string[],
  options: Options,
  command: Command,
): Promise<void> {
  const names = await Names.load(options, queries, command);
  const oids = queries.map((query) => names.instance(query));
  const listing = new Listing(names.library, options);
  const session = await openSession(address, options, command);
  try {
    // A request each, since an error, and in version 1 a missing value, fails a whole request.
    for (const [at, oid] of oids.entries()) {
      const answer = answerIn(await session.get([oid]), oid);
      if (typeof answer !== "string") listing.add([answer]);
      else {
        say(`mibwright: ${queries[at]}: ${answer}`);
        process.exitCode = 1;
      }
    }
  } catch (error) {
    const reason = reasonOf(error);
    throw new InputError(reason + adviceOn(reason));
  } finally {
    listing.end();
  }
}

/** The value, or why there is none. */
function answerIn({ errorStatus, varbinds: [answer] }: Pdu, oid: Oid): Varbind | string {
  if (errorStatus !== 0) {
    return `the device answers with ${STATUSES[errorStatus] ?? `the error ${errorStatus}`}`;
  }
  if (!answer || compareOids(answer.oid, oid) !== 0) return "the device answers for another OID";
  if (isException(answer.value)) {
    const what = answer.value.tag === Tag.NoSuchInstance ? "instance" : "object";
    return `the device has no such ${what}; walk shows what lies beneath a name`;
  }
  return answer.value.tag === Tag.Undecoded ? "its value is malformed" : answer;
}
