// Prints the addresses of a fleet.
import type { AgentOptions } from "../../agent/config/schema.js";
import { isOpenToAll } from "../../simulator/lab/access.js";
import { layOut } from "../../simulator/lab/layout.js";
import { shortList } from "../../support/short-list.js";
import { walkCommand } from "../walk-command.js";
import { print, say } from "../output.js";
import type { Job, Listing } from "./part.js";
import type { RunningJob } from "./serve-job.js";

const MAX_LISTED = 20;

export function report(job: Job, running: RunningJob): void {
  if (running.listing.devices.length === 0) say("this shard has no devices");
  else printListing(job, running.listing);
  const added = addedDevices(running);
  if (added.length > 0)
    print(
      `added through the console: ${shortList(
        added.flatMap(({ addresses }) => addresses),
        MAX_LISTED,
      )}`,
    );
  if (running.link) print(`console: ${running.link}`);
}

/** One line on standard output, for a program that waits for the lab. */
export function reportAsJson(running: RunningJob): void {
  const { listing, link } = running;
  const devices = [...listing.devices, ...addedDevices(running)];
  const api = link && new URL("api", link).href;
  const time = new Date().toISOString();
  print(JSON.stringify({ time, level: "info", message: "ready", devices, link, api }));
}

const addedDevices = ({ additions }: RunningJob): Listing["devices"] =>
  additions?.devices().map(({ number, addresses }) => ({ number, addresses })) ?? [];

function printListing(job: Job, { devices, contexts }: Listing): void {
  const lines: string[] = [];
  let hint: string | undefined;
  let taken = 0;
  for (const { first, config, addresses, options } of layOut(job.lab, job.defaults, job.file)) {
    const from = taken;
    while ((devices[taken]?.number ?? Infinity) < first + config.count) taken++;
    if (taken === from) continue;
    const places = devices.slice(from, taken).map((device) => device.addresses.join(", "));
    // Ports that the system picked form no range, so each one is listed.
    const isShort = places.length <= MAX_LISTED || addresses.some(({ port }) => port === 0);
    const listed = isShort
      ? places
      : [`${places[0]!} to ${places.at(-1)!}: ${places.length} devices`];
    for (const place of listed) lines.push(`listening on ${place}`);
    if (from === 0) hint = hintFor(devices[0]!.addresses[0]!, options, contexts);
  }
  print([...lines, ...(hint === undefined ? [] : [hint])].join("\n"));
}

function hintFor(
  address: string,
  options: AgentOptions,
  files: readonly string[],
): string | undefined {
  const isOpen = isOpenToAll(options);
  if (files.length > 0) {
    const kind = isOpen ? "communities and contexts" : "contexts";
    return `${kind}: ${shortList(files, MAX_LISTED)}`;
  }

  const command = walkCommand(address, isOpen ? { communities: [{ name: "public" }] } : options);
  return command && `try: ${command}`;
}
