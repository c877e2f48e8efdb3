import type { Command } from "commander";
import { formatOid } from "../../agent/ber/oid.js";
import { readConfigFile } from "../../config/config-file.js";
import type { Arrival } from "../../manager/receiver/arrival.js";
import {
  NotificationReceiver,
  type RefusedNotification,
} from "../../manager/receiver/notification-receiver.js";
import {
  DEFAULT_LISTEN,
  type ReceiverConfig,
  receiverSchema,
} from "../../manager/receiver/options.js";
import { withoutControls } from "../../support/one-line.js";
import { parseSettings } from "../../support/settings.js";
import { repeated } from "../arguments.js";
import { addListenAddress } from "../listen-option.js";
import { formatOption, type ListingOptions } from "../listing.js";
import { VarbindFormatter } from "../varbind-formatter.js";
import { mibPathOption, moduleOption, type NamingOptions } from "../module-options.js";
import { nameLibrary } from "../names.js";
import { print, say } from "../output.js";
import { ADVICE, RefusalLog } from "../refusals.js";

interface Options extends NamingOptions, ListingOptions {
  listen?: string[];
  community?: string[];
  config?: string;
}

const HELP = `
It runs until it is stopped. Notifications go to standard output, and all else to standard error.
The modules that ship are always known. Any other is named with --module.

Examples:
  mibwright traps -c public
  mibwright traps --config receiver.yaml -m SHOP-MIB.txt --format json`;

const SENDER_ADVICE: Record<RefusedNotification["reason"], string> = {
  ...ADVICE,
  "not-a-notification": "it is a request or a response; point the manager at an agent",
  "unknown-community":
    "unknown community; correct the sender, or add it with -c or to `communities`",
  "unknown-user": "unknown user; correct the sender, or add it to `users`",
  "unknown-engine-id":
    "it is an inform for another engine ID; that is normal once after a restart, unless `engineId` is set",
  "wrong-digest":
    "wrong authentication password or protocol; compare the sender's with the user's `auth`",
  "decryption-failed":
    "wrong privacy password or protocol; compare the sender's with the user's `priv`",
  "not-in-time-window":
    "it is a copy of an earlier one, or its engine time is stale; look for a sender that lost its boots in a restart, or two with one engine ID",
  "no-access": "its context is not the `context` of its user",
  overload: "too many connections or acknowledgements are waiting",
};

export function define(command: Command): void {
  command
    .description("print the traps and informs that arrive")
    .option("--listen <address>", `may be repeated (default: ${DEFAULT_LISTEN})`, addListenAddress)
    .option("-c, --community <community>", "accept this community; may be repeated", repeated)
    .option("--config <file>", "a configuration, for its listen, communities, users and engineId")
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addOption(formatOption())
    .addHelpText("after", HELP)
    .action(traps);
}

async function traps(options: Options, command: Command): Promise<void> {
  if (!options.community && options.config === undefined) {
    command.error("error: give a community with -c, or communities and users with --config");
  }
  const config = configOf(options);
  const formatter = new VarbindFormatter(await nameLibrary(options));
  const format = options.format === "json" ? asJson : asText;
  const refusals = new RefusalLog(say, SENDER_ADVICE, "a message");
  const lines: string[] = [];
  const receiver = new NotificationReceiver(config, {
    notification(arrival) {
      // A burst is printed with one write.
      if (lines.push(format(arrival, formatter)) > 1) return;
      setImmediate(() => print(lines.splice(0).join("\n")));
    },
    refused: (refusal) => refusals.note(refusal),
    problem: ({ message }) => say(message),
  });
  await receiver.start();
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => void receiver.close().then(() => refusals.end()));
  }
  say(`listening on ${receiver.addresses.join(", ")}`);
}

/** The file has an agent's format. The keys that only an agent has are not used. */
function configOf({ config: file, listen, community = [] }: Options): ReceiverConfig {
  const configured = file === undefined ? {} : readConfigFile(file);
  const shared = Object.entries(configured).filter(([key]) => key in receiverSchema.shape);
  const { communities = [] } = configured;
  const added = [...new Set(community)].filter(
    (name) => !communities.some((each) => each.name === name && !each.from),
  );
  const given = {
    ...Object.fromEntries(shared),
    listen: listen ?? configured.listen,
    communities: [...communities, ...added.map((name) => ({ name }))],
  };
  return parseSettings(receiverSchema, given, file ?? "-c");
}

function asText({ header, oid, varbinds }: Arrival, formatter: VarbindFormatter): string {
  const { address, version, type, user, context, agentAddress = address } = header;
  const details = [
    `v${version} ${type}`,
    user !== undefined && `user ${user}`,
    context !== "" && `context ${JSON.stringify(context)}`,
    agentAddress !== address && `agent ${agentAddress}`,
  ].filter(Boolean);
  const title = `${new Date().toISOString()} ${address} ${formatter.name(oid)} (${details.join(", ")})`;
  return [withoutControls(title), ...varbinds.map((each) => formatter.text(each))].join("\n  ");
}

function asJson({ header, oid, varbinds }: Arrival, formatter: VarbindFormatter): string {
  const notification = {
    time: new Date().toISOString(),
    oid: formatOid(oid),
    name: formatter.name(oid),
    ...header,
    varbinds: varbinds.map((each) => formatter.object(each)),
  };
  return withoutControls(JSON.stringify(notification));
}
