// How a notification reaches one target: as a trap, or as an inform.
import { randomInt } from "node:crypto";
import { type TargetConfig, versionOf } from "../config/access.js";
import { type Address, parseAddress } from "../base/address.js";
import { MAX_INTEGER } from "../base/integers.js";
import { Channel } from "../manager/channel.js";
import { Session } from "../manager/session.js";
import { encodeCommunityMessage, Version } from "../message/community-message.js";
import type { Notification } from "../message/notification.js";
import { PduType } from "../message/pdu.js";
import { STATUSES } from "../message/status.js";
import { encodeV3Message } from "../message/v3-message.js";
import type { Identity } from "../security/identity.js";
import type { SendingUser } from "../security/users.js";
import { InformQueue } from "./inform-queue.js";
import { encodeTrapV1, toTrapV1, v2Varbinds } from "./trap-forms.js";

export interface Sender {
  /** Rejects if it cannot be sent, or if an inform is not acknowledged. */
  send(notification: Notification, uptime: number): Promise<"sent" | "acknowledged">;
  /** Keeps its socket open until `end` resolves. */
  hold?(end: Promise<void>): Promise<void>;
  close(): Promise<void>;
}

export interface Originator {
  readonly identity: Identity;
  /** The target's user, for version 3. */
  readonly user: SendingUser | undefined;
  readonly ownAddresses: readonly string[];
}

export function senderFor(target: TargetConfig, originator: Originator): Sender {
  const Kind = target.type === "inform" ? InformSender : TrapSender;
  return new Kind(target, parseAddress(target.address)!, originator);
}

class TrapSender implements Sender {
  readonly #channel: Channel;

  constructor(
    private readonly target: TargetConfig,
    address: Address,
    private readonly originator: Originator,
  ) {
    this.#channel = new Channel({ address, ownAddresses: originator.ownAddresses });
  }

  async send(notification: Notification, uptime: number): Promise<"sent"> {
    await this.#channel.send(this.#encode(notification, uptime));
    return "sent";
  }

  hold(end: Promise<void>): Promise<void> {
    this.#channel.hold();
    return end.finally(() => this.#channel.release());
  }

  close(): Promise<void> {
    return this.#channel.close();
  }

  #encode(notification: Notification, uptime: number): Parameters<Channel["send"]>[0] {
    const community = Buffer.from(this.target.community ?? "");
    if (versionOf(this.target) === "1") {
      const trap = toTrapV1(notification, uptime);
      return (source) => encodeTrapV1(community, trap, source);
    }
    const requestId = randomInt(MAX_INTEGER);
    const varbinds = v2Varbinds(notification, uptime);
    const pdu = { type: PduType.Trap, requestId, errorStatus: 0, errorIndex: 0, varbinds };
    const { identity, user } = this.originator;
    if (!user) return encodeCommunityMessage(Version.V2c, community, pdu);
    // RFC 3412 section 7.1 step 9a: the originator of a trap is its authoritative engine.
    const contextName = Buffer.from(notification.context);
    const scope = { contextEngineId: identity.engineId, contextName };
    return encodeV3Message(requestId, identity, user.keys, scope, pdu);
  }
}

class InformSender implements Sender {
  readonly #session: Session;
  readonly #queue = new InformQueue();

  constructor(
    { community = "", timeout, retries }: TargetConfig,
    address: Address,
    { identity, user, ownAddresses }: Originator,
  ) {
    const common = { address, ownAddresses, timeout, retries };
    this.#session = new Session(
      user
        ? { ...common, version: "3", user: user.config, contextEngineId: identity.engineId }
        : { ...common, version: "2c", community },
    );
  }

  async send(notification: Notification, uptime: number): Promise<"acknowledged"> {
    const { varbinds, context } = notification;
    const { errorStatus } = await this.#queue.run(varbinds, () =>
      this.#session.request(PduType.Inform, v2Varbinds(notification, uptime), { context }),
    );
    if (errorStatus === 0) return "acknowledged";
    throw new Error(`the receiver answered ${STATUSES[errorStatus] ?? errorStatus}`);
  }

  /** The informs that still wait then fail, as the session is closed. */
  close(): Promise<void> {
    return this.#session.close();
  }
}
