import * as z from "zod";
import { LARGEST_DATAGRAM, LEAST_MESSAGE_SIZE } from "./limits.js";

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
