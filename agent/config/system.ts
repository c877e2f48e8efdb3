import * as z from "zod";
import { isEncodable, parseArcs } from "../ber/oid.js";

const displayString = z
  .string()
  .refine((text) => Buffer.byteLength(text) <= 255, "expected at most 255 bytes");

const oid = z
  .string()
  .refine((text) => isEncodable(parseArcs(text) ?? []), "expected an OID like 1.3.6.1.4.1.32473.1");

export const systemSchema = z
  .strictObject({
    description: displayString
      .optional()
      .describe("sysDescr; by default the host's system and release"),
    objectId: oid.default("0.0").describe("sysObjectID"),
    contact: displayString.default("").describe("sysContact"),
    name: displayString.optional().describe("sysName; by default the host's name"),
    location: displayString.default("").describe("sysLocation"),
    services: z.int().min(0).max(127).default(72).describe("sysServices"),
  })
  .prefault({});
