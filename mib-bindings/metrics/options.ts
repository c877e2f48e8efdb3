// The options that `serveMetrics` and `serveValues` share.
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import * as z from "zod";
import { isEncodable, parseArcs } from "../../agent/ber/oid.js";

/** Where a module is served and recorded, and what it says about itself. */
export interface ModuleOptions {
  /** Where the module is served: a node of your own, such as `1.3.6.1.4.1.32473.7`. */
  readonly oid: string;
  /** The MIB file, which is read if it exists and written when it is out of date. */
  readonly file: string | URL;
  /** By a metric's name, how many decimal places its numbers keep, from 0 to 9. */
  readonly decimals?: Readonly<Record<string, number>>;
  /** The file must exist, and is never written. */
  readonly readOnly?: boolean;
  /** For how many milliseconds one collection serves: by default 1,000, or one a value if more. */
  readonly maxAge?: number;
  /** As for `serve`. */
  readonly context?: string;
  /** The module's ORGANIZATION. */
  readonly organization?: string;
  /** The module's CONTACT-INFO. */
  readonly contact?: string;
  /** The module's DESCRIPTION. */
  readonly description?: string;
}

/** Which of a registry's metrics are served. In a name, `*` stands for any text. */
export interface MetricsFilter {
  /** By default all. */
  readonly include?: readonly (string | RegExp)[];
  /** These are left out even if they are included. */
  readonly exclude?: readonly (string | RegExp)[];
}

/** The options of `serveMetrics`. */
export interface MetricsOptions extends ModuleOptions, MetricsFilter {}

/** The rest of an OID is needed for labels. */
const MAX_ROOT_ARCS = 64;

function patternOf(glob: string): RegExp {
  const parts = glob.split(/\*+/).map((part) => part.replace(/\W/g, "\\$&"));
  return new RegExp(`^${parts.join(".*")}$`, "s");
}

const patterns = z.array(z.union([z.string().transform(patternOf), z.instanceof(RegExp)]));
/** @internal */
export const decimalsSchema = z.int().min(0).max(9);
const decimals = z.record(z.string(), decimalsSchema).default({});

/** @internal */
export const selectionSchema = z.strictObject({
  include: patterns.optional(),
  exclude: patterns.optional(),
  decimals,
});

/** @internal */
export const moduleSchema = z.strictObject({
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
  decimals,
  readOnly: z.boolean().default(false),
  maxAge: z.number().min(0).optional(),
  context: z.string().optional(),
  organization: z.string().optional(),
  contact: z.string().optional(),
  description: z.string().optional(),
});

/** @internal */
export type ModuleSettings = z.output<typeof moduleSchema>;
/** @internal */
export type Selection = z.output<typeof selectionSchema>;
