import * as z from "zod";
import { isEncodable, parseArcs } from "../ber/oid.js";
import type { MaybePromise } from "../base/pending.js";
import type { Requester } from "../base/requester.js";

const displayString = z
  .string()
  .refine((text) => Buffer.byteLength(text) <= 255, "expected at most 255 bytes");

const oid = z
  .string()
  .refine((text) => isEncodable(parseArcs(text) ?? []), "expected an OID like 1.3.6.1.4.1.32473.1");

type Asked<Value> = (requester: Requester) => MaybePromise<Value | null | undefined>;

/** A function may stand in place of a value. The schema skips it, and it is served as a handler. */
function orFunction<Schema extends z.ZodType>(schema: Schema) {
  const skip = (given: z.input<Schema> | Asked<z.input<Schema>>): unknown =>
    typeof given === "function" ? undefined : given;
  return z.preprocess(skip, schema);
}

export const systemSchema = z
  .strictObject({
    description: orFunction(
      displayString.optional().describe("sysDescr; by default the host's system and release"),
    ),
    objectId: orFunction(oid.default("0.0").describe("sysObjectID")),
    contact: orFunction(displayString.default("").describe("sysContact")),
    name: orFunction(displayString.optional().describe("sysName; by default the host's name")),
    location: orFunction(displayString.default("").describe("sysLocation")),
    services: orFunction(z.int().min(0).max(127).default(72).describe("sysServices")),
  })
  .prefault({});
