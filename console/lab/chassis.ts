// The cards of a Jtec chassis, to pull, put back and fail.
import { type Card, parseSlot } from "../../mib-bindings/jtec/card.js";
import type { JtecManager } from "../../mib-bindings/jtec/manager.js";
import { InputError, messageOf } from "../../support/errors.js";
import { NotFound } from "../base/not-found.js";
import type { ApiCard, ApiChassisEvent } from "../base/schemas.js";
import { describeEvent } from "./chassis-history.js";

/** A manager, with the cards that its chassis file lists now. */
export type ChassisManager = JtecManager & { cards(): Card[] };

export class Chassis {
  /** Why the card at each address was last ignored. */
  readonly #ignored = new Map<string, string>();

  /** It must be made before the agent starts, which is when the cards sign on. */
  constructor(private readonly manager: ChassisManager) {
    manager
      .on("ignored", ({ card, message }) => this.#ignored.set(card.address, message))
      .on("signedOn", ({ module }) => this.#ignored.delete(module.address));
  }

  cards(): ApiCard[] {
    const modules = new Map(this.manager.modules().map((module) => [module.address, module]));
    // A module that was reinstated at a restart may be in the file no longer.
    const slots = new Map(
      [...modules.values(), ...this.manager.cards()].map((card) => [card.address, card]),
    );
    return [...slots.values()]
      .sort((a, b) => a.address.length - b.address.length || (a.address < b.address ? -1 : 1))
      .map(({ address, type, version, softwareVersion = version, serialNumber = "" }) => {
        const module = modules.get(address);
        const ignored = this.#ignored.get(address);
        const state = module?.state ?? (ignored === undefined ? "pulled" : "ignored");
        const reason = module?.stateChangeReason ?? ignored ?? "";
        return {
          address,
          type,
          version,
          softwareVersion,
          serialNumber,
          name: module?.name,
          state,
          reason,
        };
      });
  }

  /** Oldest first. */
  history(): ApiChassisEvent[] {
    return this.manager.history().map(describeEvent);
  }

  pull(address: string): ApiCard {
    const card = this.#card(address);
    this.manager.signOff(card.address);
    this.#ignored.delete(card.address);
    return { ...card, name: undefined, state: "pulled", reason: "" };
  }

  /** A card that is in its slot restarts, which clears a failure. */
  insert(given: string): ApiCard {
    const { address } = this.#card(given);
    const card = this.manager.cards().find((each) => each.address === address);
    if (!card) throw new InputError(`the chassis file has no card at ${address}`);
    const result = this.manager.signOn(card);
    const after = this.#card(address);
    // A module that is present keeps its state and its old reason, which would hide the refusal.
    if (result.accepted || after.state === "ignored") return after;
    throw new InputError(`the card at ${address} was not restarted: ${result.message}`);
  }

  fail(given: string, reason: string): ApiCard {
    const { address, state } = this.#card(given);
    if (!this.manager.fail(address, reason))
      throw new InputError(`the card at ${address} is ${state}, and so cannot fail`);
    return this.#card(address);
  }

  #card(given: string): ApiCard {
    let address: string;
    try {
      address = parseSlot(given);
    } catch (cause) {
      throw new InputError(messageOf(cause), { cause });
    }
    const card = this.cards().find((each) => each.address === address);
    if (card) return card;
    throw new NotFound(`the chassis has no slot ${address}`);
  }
}
