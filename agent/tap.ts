import type { Peer } from "./base/address.js";
import type { Pdu } from "./message/pdu.js";
import type { AcceptedMessage } from "./security/message-model.js";

/** Sees a dispatcher's traffic, at the cost of one call and no copy. It must not throw. */
export interface Tap {
  /** Called before the message is parsed. */
  received(message: Buffer, peer: Peer): void;
  /** Called before the response is sent, so that a log holds every answer that a manager has. */
  answered(accepted: AcceptedMessage, response: Pdu, peer: Peer): void;
}
