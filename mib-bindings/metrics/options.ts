import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod";
import { isEncodable, parseArcs } from "../../agent/ber/oid.js";

export interface MetricsOptions {
  /** Where the metrics are served: a node of your own, such as `1.3.6.1.4.1.32473.7`. */
  readonly oid: string;
  /** The MIB file, which is read if it is there and written when it lacks a metric. */
  readonly file: string | URL;
  /** By a metric's name, how many decimal places its numbers keep, from 0 to 9. */
  readonly decimals?: Readonly<Record<string, number>>;
  /** The file must exist, and is never written. */
  readonly readOnly?: boolean;
  /** For how many milliseconds one collection serves: by default 1,000, or one a value if more. */
  readonly maxAge?: number;
  /** As for `serve`. */
  readonly context?: string;
}

/** The rest of an OID is needed for labels. */
const MAX_ROOT_ARCS = 64;

/** @internal */
export const optionsSchema = z.strictObject({
  oid: z
    .string()
    .refine((text) => {
      const arcs = parseArcs(text) ?? [];
      return isEncodable(arcs) && arcs.length <= MAX_ROOT_ARCS;
    }, `expected an OID like 1.3.6.1.4.1.32473.7, of at most ${MAX_ROOT_ARCS} numbers`)
    .transform((text) => parseArcs(text)!.join(".")),
  file: z
    .union([z.string().min(1), z.instanceof(URL)])
    .transform((file) => (file instanceof URL ? fileURLToPath(file) : resolve(file))),
  decimals: z.record(z.string(), z.int().min(0).max(9)).default({}),
  readOnly: z.boolean().default(false),
  maxAge: z.number().min(0).optional(),
  context: z.string().optional(),
});

/** @internal */
export type Settings = z.output<typeof optionsSchema>;
