import * as z from "zod";
import { parseAddress, parseSystemdAddress, parseMasterAddress } from "../base/address.js";
import { LARGEST_DATAGRAM } from "./limits.js";
import { proxiesSchema } from "./proxies.js";

/** The message size that an engine must accept over TCP (RFC 3430). */
const LEAST_TCP_MESSAGE = 8192;
/** What a Unix socket's address holds on Linux. Node would cut a longer path short. */
const MAX_SOCKET_PATH = 107;

const milliseconds = z
  .int()
  .min(100)
  .max(24 * 60 * 60 * 1000);

const listenSchema = z
  .string()
  .refine(
    (text) => (parseSystemdAddress(text) ?? parseAddress(text)) !== undefined,
    "expected an address like udp:127.0.0.1:1161, tcp:[::1]:1161 or systemd",
  );

/** Otherwise `agentxMaster: true` would be read as a socket's path. */
const SWITCH = /^(?:true|false|yes|no|on|off)$/i;

const masterSchema = z
  .string()
  .refine(
    (text) => !SWITCH.test(text) && parseMasterAddress(text) !== undefined,
    "expected a socket's path like /var/agentx/master, or an address like tcp:127.0.0.1:705",
  )
  .refine((text) => {
    const master = parseMasterAddress(text);
    return !master || !("path" in master) || Buffer.byteLength(master.path) <= MAX_SOCKET_PATH;
  }, `a socket's path has at most ${MAX_SOCKET_PATH} bytes`);

const tcpShape = {
  maxTcpConnections: z
    .int()
    .min(1)
    .default(64)
    .describe("Connections that each TCP address holds at once"),
  maxTcpMessageSize: z
    .int()
    .min(LEAST_TCP_MESSAGE)
    .max(LARGEST_DATAGRAM)
    .default(LARGEST_DATAGRAM)
    .describe("Bytes that a request or an answer over TCP may have"),
  tcpIdleTimeout: milliseconds
    .default(120_000)
    .describe("Milliseconds without an answer after which a TCP connection is closed"),
};

export type TcpLimits = Readonly<z.output<z.ZodObject<typeof tcpShape>>>;

export const networkShape = {
  listen: z
    .union([listenSchema, z.array(listenSchema)])
    .optional()
    .describe(
      "One address or a list, such as udp:0.0.0.0:161, tcp:[::1]:1161, systemd or systemd:NAME; by default udp:127.0.0.1:1161, and none with agentx",
    ),
  agentx: masterSchema
    .optional()
    .describe("A master agent to serve through: /var/agentx/master, or tcp:127.0.0.1:705"),
  agentxTimeout: milliseconds
    .default(10_000)
    .describe("Milliseconds that the master may take to answer, or to go on with a SET"),
  agentxMaster: masterSchema
    .optional()
    .describe("Where subagents join this agent: a socket's path, or tcp:127.0.0.1:705"),
  agentxMasterAccess: z
    .enum(["owner", "group", "everyone"])
    .optional()
    .describe("Who may use the socket of agentxMaster; by default its owner"),
  proxies: proxiesSchema.optional().describe("Subtrees of other agents, served as this one's own"),
  ...tcpShape,
};
