// The notification receiver (RFC 3413 section 3.4), on the same message path as an agent.
import { formatAddress, type Peer } from "../../agent/base/address.js";
import type { Problem, Refusal } from "../../agent/base/events.js";
import { Reporter } from "../../agent/base/reporter.js";
import { CountedLabels } from "../../agent/labels.js";
import { Version } from "../../agent/message/community-message.js";
import { PduType } from "../../agent/message/pdu.js";
import { responseTo, TOO_BIG } from "../../agent/message/response.js";
import { RecentRequests } from "../../agent/operations/recent-requests.js";
import { PduDispatcher } from "../../agent/pdu-dispatcher.js";
import { Policy } from "../../agent/policy.js";
import type { AcceptedMessage, Application } from "../../agent/security/message-model.js";
import { checkProtocols } from "../../agent/security/availability.js";
import { Identity } from "../../agent/security/identity.js";
import { SendingEngines } from "../../agent/security/sending-engines.js";
import { Views } from "../../agent/security/views.js";
import type { Link } from "../../agent/transport/link.js";
import { Listeners } from "../../agent/transport/listeners.js";
import { type Arrival, arrivalOf } from "./arrival.js";
import { DEFAULT_LISTEN, type ReceiverConfig } from "./options.js";

/** A message was refused. No field ever holds a community, a password or a key. */
export interface RefusedNotification extends Omit<Refusal, "reason"> {
  readonly reason:
    Exclude<Refusal["reason"], "not-a-request" | "unknown-context"> | "not-a-notification";
}

/** Where a receiver's results go. None of these may throw. */
export interface ReceiverOutput {
  notification(arrival: Arrival): void;
  refused(refusal: RefusedNotification): void;
  problem(problem: Problem): void;
}

class ReceiverEngine extends Reporter {
  readonly sendingEngines = new SendingEngines();
}

class ReceiverDispatcher extends PduDispatcher<ReceiverEngine> {
  /** A lost trap is never sent again, so this holds a burst of some 20,000 where the system allows. */
  readonly receiveBufferSize = 8 * 1024 * 1024;
}

const ACKNOWLEDGED = Promise.resolve(undefined);

export class NotificationReceiver implements Application<Link> {
  readonly dispatcher = new ReceiverDispatcher(new ReceiverEngine());
  readonly #identity: Identity;
  readonly #listeners: Listeners;
  readonly #recentInforms = new RecentRequests();

  constructor(
    private readonly config: ReceiverConfig,
    private readonly output: ReceiverOutput,
  ) {
    checkProtocols(config.users);
    const { dispatcher } = this;
    const { engine, models } = dispatcher;
    this.#identity = new Identity(config.engineId);
    this.#listeners = new Listeners(dispatcher, config);

    const policy = new Policy(engine, this.#identity, new Views({}), new CountedLabels());
    for (const community of config.communities) policy.addCommunity(community);
    for (const user of config.users) policy.addUser(user);
    models[Version.V1] = models[Version.V2c] = policy.communities;
    models[Version.V3] = policy.usm;
    dispatcher.register(this);

    engine.events.on("problem", (problem) => output.problem(problem));
    engine.events.on("refused", (refusal) => {
      // The dispatcher's reason for a PDU that no application takes is worded for an agent.
      const reason = refusal.reason === "not-a-request" ? "not-a-notification" : refusal.reason;
      output.refused({ ...refusal, reason } as RefusedNotification);
    });
  }

  get addresses(): string[] {
    return this.#listeners.addresses.map(formatAddress);
  }

  get port(): number | undefined {
    return this.#listeners.addresses[0]?.port;
  }

  /** If it rejects, nothing stays open. */
  async start(): Promise<void> {
    await this.#identity.start(undefined);
    try {
      await this.#listeners.open([this.config.listen ?? DEFAULT_LISTEN].flat());
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  close(): Promise<void> {
    return this.#listeners.close();
  }

  takes(pduType: number): boolean {
    return pduType === PduType.Trap || pduType === PduType.TrapV1 || pduType === PduType.Inform;
  }

  processPdu(accepted: AcceptedMessage, peer: Peer, link: Link): void {
    const arrival = arrivalOf(accepted, peer);
    if (!arrival) return this.dispatcher.engine.refuse("malformed", peer, accepted.principal.user);
    if (accepted.pdu.type !== PduType.Inform) {
      link.markActive?.();
      return this.output.notification(arrival);
    }
    if (!this.#acknowledge(accepted, peer, link)) return;
    // If the acknowledgement was lost, the inform comes again, and is only acknowledged again.
    void this.#recentInforms.once(accepted, peer, () => {
      this.output.notification(arrival);
      return ACKNOWLEDGED;
    });
  }

  /** RFC 3416 section 4.2.7. Returns false if the answer had to be tooBig. */
  #acknowledge(accepted: AcceptedMessage, peer: Peer, link: Link): boolean {
    const { pdu, maxSize } = accepted;
    const response = accepted.encode(responseTo(pdu, pdu.varbinds, false));
    const fits = response.length <= Math.min(maxSize, link.maxSize);
    const answer = fits ? response : accepted.encode(responseTo(pdu, TOO_BIG, false));
    this.dispatcher.send(answer, peer, link);
    return fits;
  }
}
