import * as z from "zod";
import { entryIssues } from "../../agent/config/access-rules.js";
import { accessShape } from "../../agent/config/access.js";
import { networkShape } from "../../agent/config/network.js";

export const DEFAULT_LISTEN = "udp:127.0.0.1:1162";

const { listen, maxTcpConnections, maxTcpMessageSize, tcpIdleTimeout } = networkShape;
const { communities, users, engineId } = accessShape;

/** A receiver uses no views, but takes an agent's entries as they are. */
const ANY_VIEW = { has: () => true, keys: () => [] };

export const receiverSchema = z
  .strictObject({
    listen,
    communities,
    users,
    engineId,
    maxQueued: z.int().min(0).default(10_000),
    maxTcpConnections,
    maxTcpMessageSize,
    tcpIdleTimeout,
  })
  .superRefine((config, context) => {
    if (context.issues.length > 0) return;
    if (config.communities.length + config.users.length === 0) {
      context.addIssue("give communities or users, or every notification would be refused");
    }
    if (config.listen?.length === 0) {
      context.addIssue({ code: "custom", path: ["listen"], message: "expected an address" });
    }
    // A trap's localized key fits the sender's engine ID, so it needs no `engineId` here.
    const entries = { ...config, engineId: "", targets: [] };
    for (const { path, message } of entryIssues(entries, ANY_VIEW)) {
      context.addIssue({ code: "custom", path: [...path], message });
    }
  });

/**
 * `listen`, `communities`, `users`, `engineId` and the TCP limits are as in an agent's options.
 * `maxQueued` is how many notifications are kept for `next`.
 */
export type ReceiveOptions = z.input<typeof receiverSchema>;
export type ReceiverConfig = z.output<typeof receiverSchema>;
