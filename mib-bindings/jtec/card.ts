// Cards and their addresses, and the checks of both.
import * as z from "zod";
import {
  type JmoModuleType,
  jtecModulemanagementMib,
} from "../generated/jtec-modulemanagement-mib.js";
import { findLabel } from "./bindings.js";

/** What a card reports about itself when it signs on. */
export interface Card {
  /** The slot, in hex, such as `"01"` or `"0a:02"`. */
  readonly address: string;
  readonly type: JmoModuleType;
  /** The default is `none`. */
  readonly subType?: "other" | "none";
  /** What a profile's minimum is compared with. */
  readonly version: number;
  /** What a profile's image is compared with. The default is `version`. */
  readonly softwareVersion?: number;
  /** The default is 0. */
  readonly hardwareVersion?: number;
  readonly serialNumber?: string;
  readonly description?: string;
}

const MAX_ADDRESS_OCTETS = 32;
const { columns } = jtecModulemanagementMib.tables.jmoMmModGenStatusTable!;

function labelOf<Label extends string>(column: string): z.ZodType<Label> {
  const labels = Object.keys(columns[column]!.labels!) as Label[];
  const normalizeLabel = (given: unknown): unknown =>
    typeof given === "string" ? (findLabel(labels, given.trim()) ?? given) : given;
  return z.preprocess(normalizeLabel, z.enum(labels));
}

/** The output has two lower-case digits for each octet, without separators. */
const address = z
  .string()
  .trim()
  .regex(
    /^(0x)?([\da-f]{1,2}([ :-][\da-f]{1,2})*|([\da-f]{2})+)$/i,
    "expected octets in hex, such as 01 or 0a:02",
  )
  .toLowerCase()
  .transform((text) => text.replace("0x", "").split(/[ :-]/))
  .transform((octets) => octets.map((octet) => octet.padStart(2, "0")).join(""))
  .refine(
    (digits) => digits.length <= 2 * MAX_ADDRESS_OCTETS,
    `expected at most ${MAX_ADDRESS_OCTETS} octets`,
  );

const version = z.int32().min(0, "expected 0 or more");

/** @internal */
export const cardSchema = z.strictObject({
  address,
  type: labelOf<Card["type"]>("jmoMmModGenStType"),
  subType: labelOf<Required<Card>["subType"]>("jmoMmModGenStSubType").default("none"),
  version,
  softwareVersion: version.optional(),
  hardwareVersion: version.default(0),
  serialNumber: z.string().default(""),
  description: z.string().default(""),
});

function parse<Value>(schema: z.ZodType<Value>, given: unknown, subject: string): Value {
  const { data, error } = schema.safeParse(given);
  if (!error) return data;
  const issues = error.issues.map(
    ({ path, message }) => `${[subject, ...path].join(".")}: ${message}`,
  );
  throw new TypeError(issues.join("\n"));
}

export function parseCard(given: Card): Required<Card> {
  const card = parse(cardSchema, given, "card");
  return { ...card, softwareVersion: card.softwareVersion ?? card.version };
}

export function parseSlot(given: string): string {
  return parse(address, given, "address");
}

export function addressOf(octets: Uint8Array): string {
  return Buffer.from(octets).toString("hex");
}
