import * as z from "zod";

/** The message size that every SNMP entity must accept (RFC 3417 section 3.2). */
export const LEAST_MESSAGE_SIZE = 484;
export const LARGEST_DATAGRAM = 65507;
/** The longest name of a user, a context or a view (RFC 3414 and RFC 3415). */
export const MAX_NAME_BYTES = 32;
export const MAX_COMMUNITY_BYTES = 255;
/** In milliseconds, for each acknowledgement. */
export const LONGEST_INFORM_TIMEOUT = 600_000;
/** The longest delay that a timer takes. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export const limitsShape = {
  handlerTimeout: z
    .int()
    .min(1)
    .max(LONGEST_TIMEOUT)
    .default(3000)
    .describe("Milliseconds that a handler may take"),
  maxBulkSize: z
    .int()
    .min(LEAST_MESSAGE_SIZE)
    .max(LARGEST_DATAGRAM)
    .default(1472)
    .describe("Bytes that a GETBULK's answer over UDP is cut to"),
  maxWaitingRequests: z
    .int()
    .min(1)
    .default(1000)
    .describe("Requests that may wait on the handler of one object"),
  maxQueuedSets: z.int().min(1).default(256).describe("SETs that may wait for their turn"),
};

export type Limits = Readonly<z.output<z.ZodObject<typeof limitsShape>>>;

export const DEFAULT_LIMITS: Limits = z.object(limitsShape).parse({});
