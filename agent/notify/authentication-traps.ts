// Sends authenticationFailure (RFC 3418), at a limited rate.
import { reportUndelivered } from "../base/delivery.js";
import type { Events, Refusal } from "../base/events.js";
import type { NotificationSink } from "../message/notification.js";
import { AUTHENTICATION_FAILURE } from "./trap-forms.js";

export const AUTHENTICATION_TRAP_BURST = 5;
const MILLISECONDS_PER_TRAP = 1000;

const FAILURES = new Set<Refusal["reason"]>([
  "unknown-community",
  "wrong-source",
  "unknown-user",
  "wrong-digest",
]);

export function sendAuthenticationTraps(
  events: Events,
  sink: NotificationSink,
  isEnabled: () => boolean,
): void {
  /** When the traps sent so far would have been sent at the steady rate. */
  let nextAllowedAt = 0;
  events.on("refused", ({ reason }) => {
    if (!FAILURES.has(reason) || !isEnabled()) return;
    const now = performance.now();
    if (nextAllowedAt - now > (AUTHENTICATION_TRAP_BURST - 1) * MILLISECONDS_PER_TRAP) return;
    nextAllowedAt = Math.max(nextAllowedAt, now) + MILLISECONDS_PER_TRAP;
    void sink
      .deliver(AUTHENTICATION_FAILURE)
      .then((deliveries) => reportUndelivered(events, "authenticationFailure", deliveries));
  });
}
