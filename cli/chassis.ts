// A lab's chassis: a file with an entry for each simulated card.
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import type { Agent } from "../agent/agent.js";
import type { ChassisManager } from "../console/lab/chassis.js";
import { cardSchema } from "../mib-bindings/jtec/card.js";
import { type JtecManager, serveJtec } from "../mib-bindings/jtec/index.js";
import { stampOf } from "../support/file-stamp.js";
import { readSettingsFile } from "../support/settings-file.js";
import { flagOf } from "../support/settings.js";
import { linesOf, type Log } from "./log.js";
import { UploadedImages } from "./uploaded-images.js";
import { watchFile } from "./watch-file.js";

const MAX_MODULES = 1000;

/** A reason, or `yes` for a failure without one. */
const failure = z
  .union([z.string(), z.boolean()])
  .nullish()
  .transform((given) => (typeof given === "string" ? (flagOf(given) ?? given) : given))
  .transform((given) => (given === true ? "no reason given" : given || undefined));

const entrySchema = cardSchema
  .extend({
    failed: failure,
    uploadFails: failure,
    uploadTime: z.int32().min(0, "expected 0 or more").default(500),
  })
  .transform(({ failed, uploadFails, uploadTime, ...card }) => {
    return { card, failed, uploadFails, uploadTime };
  });

type Entry = z.output<typeof entrySchema>;
/** By address. */
type Chassis = ReadonlyMap<string, Entry>;

const chassisSchema = z
  .strictObject({
    modules: z.array(entrySchema).max(MAX_MODULES, `expected at most ${MAX_MODULES}`).nullable(),
  })
  .transform(({ modules }, context): Chassis => {
    const chassis = new Map<string, Entry>();
    for (const [at, entry] of (modules ?? []).entries()) {
      const { address } = entry.card;
      if (chassis.has(address)) {
        const message = `an earlier module has the address ${address} too`;
        context.addIssue({ code: "custom", path: ["modules", at, "address"], message });
      }
      chassis.set(address, entry);
    }
    return chassis;
  });

export function readChassis(file: string): Chassis {
  return readSettingsFile(file, chassisSchema).value;
}

/** Serves the Jtec manager from an agent that has yet to start. A bad file throws at once. */
export function serveChassis(agent: Agent, file: string, log: Log): ChassisManager {
  const stamp = stampOf(file);
  let chassis = readChassis(file);
  const images = new UploadedImages(agent);
  const manager = serveJtec(agent, {
    async upload({ module, version, signal }) {
      const entry = chassis.get(module.address);
      if (!entry) throw new Error("the card is not in the chassis");
      await sleep(entry.uploadTime, undefined, { signal });
      if (entry.uploadFails) throw new Error(entry.uploadFails);
      images.install(entry.card, version);
    },
  });
  logModuleEvents(manager, log);

  const prepareEdit = (): (() => void) => {
    try {
      const edited = readChassis(file);
      return () => {
        if (!agent.running) return;
        applyEdit(manager, images, chassis, edited);
        chassis = edited;
      };
    } catch (error) {
      return () => log("error", [...linesOf(error), "the chassis stays as it was"]);
    }
  };
  agent.on("started", () => {
    applyEdit(manager, images, new Map(), chassis);
    agent.on("closed", watchFile(file, stamp, prepareEdit));
  });
  return {
    ...manager,
    cards: () => [...chassis.values()].map(({ card }) => images.upgraded(card)),
  };
}

function applyEdit(
  manager: JtecManager,
  images: UploadedImages,
  before: Chassis,
  after: Chassis,
): void {
  const stays = (address: string): boolean =>
    isDeepStrictEqual(before.get(address)?.card, after.get(address)?.card);
  // Sign-offs come first, since they make room.
  for (const address of before.keys()) if (!stays(address)) manager.signOff(address);
  for (const [address, { card, failed }] of after) {
    const isNew = !stays(address);
    if (!isNew && failed === before.get(address)?.failed) continue;
    if (isNew) images.forgetIfEdited(card);
    if (isNew || failed === undefined) manager.signOn(images.upgraded(card));
    if (failed !== undefined) manager.fail(address, failed);
  }
}

function logModuleEvents(manager: JtecManager, log: Log): void {
  manager
    .on("stateChanged", ({ module: { address, state, stateChangeReason: reason } }) => {
      const fields = { module: address, state, reason };
      log(state === "failed" ? "warn" : "info", `module ${address} is ${state}: ${reason}`, fields);
    })
    .on("ignored", ({ card: { address }, reason, message }) =>
      log("warn", `module ${address} is ignored: ${message}`, { module: address, reason }),
    );
}
