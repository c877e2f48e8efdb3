// The cards of a Jtec chassis, to pull, put back and fail.
import { type Card, parseSlot } from "../../mib-bindings/jtec/card.js";
import type { JtecManager } from "../../mib-bindings/jtec/manager.js";
import type { Module } from "../../mib-bindings/jtec/module.js";
import { InputError, messageOf } from "../../support/errors.js";
import { NotFound } from "../base/not-found.js";
import type { ApiCard, ApiChange, ApiChassisEvent } from "../base/schemas.js";
import { describeEvent } from "./chassis-history.js";

/** A manager, with the cards that its chassis file lists now. */
export type ChassisManager = JtecManager & { cards(): Card[] };

export type CardAction = "pull" | "insert" | "fail";

interface CardChange {
  readonly id: number;
  readonly action: CardAction;
  readonly address: string;
  /** What the undo brings back: a module, an ignored card, or an empty slot. */
  before: Module | "ignored" | "pulled";
  /** Whether the slot was as its change before had left it. */
  follows: boolean;
  readonly after: string;
}

const MAX_CHANGES = 10_000;

export class Chassis {
  #changes: CardChange[] = [];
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

  /** `reason` is that of a failure. */
  change(id: number, action: CardAction, given: string, reason = ""): ApiCard {
    const { address, state } = this.#card(given);
    const module = this.manager.modules().find((each) => each.address === address);
    const last = this.#changes.findLast((each) => each.address === address);
    const follows = last !== undefined && isAsLeft(last, state);
    const card =
      action === "fail"
        ? this.#fail(address, reason)
        : action === "pull"
          ? this.#pull(address)
          : this.#insert(address);
    const before = module ?? (state as "ignored" | "pulled");
    this.#changes.push({ id, action, address, before, follows, after: card.state });
    if (this.#changes.length > MAX_CHANGES) this.#changes.shift();
    return card;
  }

  changes(): Omit<ApiChange, "time">[] {
    const states = new Map(this.cards().map(({ address, state }) => [address, state]));
    const latest = new Map(this.#changes.map((each) => [each.address, each]));
    return this.#changes.map((change) => {
      const { id, action, address } = change;
      const inForce = latest.get(address) === change && isAsLeft(change, states.get(address));
      return { id, type: action, card: address, inForce };
    });
  }

  /** Returns whether it has this change. A card that has changed since stays as it is. */
  undo(id: number): boolean {
    const change = this.#changes.find((each) => each.id === id);
    if (!change) return false;
    const { address, before } = change;
    const later = this.#changes.find((each) => each.id > id && each.address === address);
    const state = this.cards().find((each) => each.address === address)?.state;
    if (later?.follows) Object.assign(later, { before, follows: change.follows });
    else if (!later && isAsLeft(change, state)) this.#restore(address, before);
    this.#changes = this.#changes.filter((other) => other !== change);
    return true;
  }

  #restore(address: string, before: CardChange["before"]): void {
    if (before === "pulled") return void this.#pull(address);
    this.#insert(address);
    if (before !== "ignored") this.manager.revert(before);
  }

  #pull(address: string): ApiCard {
    const card = this.#card(address);
    this.manager.signOff(card.address);
    this.#ignored.delete(card.address);
    return { ...card, name: undefined, state: "pulled", reason: "" };
  }

  /** A card that is in its slot restarts, which clears a failure. */
  #insert(given: string): ApiCard {
    const { address } = this.#card(given);
    const card = this.manager.cards().find((each) => each.address === address);
    if (!card) throw new InputError(`the chassis file has no card at ${address}`);
    const result = this.manager.signOn(card);
    const after = this.#card(address);
    // A module that is present keeps its state and its old reason, which would hide the refusal.
    if (result.accepted || after.state === "ignored") return after;
    throw new InputError(`the card at ${address} was not restarted: ${result.message}`);
  }

  #fail(given: string, reason: string): ApiCard {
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

/** An upload ends by itself, which does not count as another change. */
const isAsLeft = ({ after }: CardChange, state: string | undefined): boolean =>
  state === after || (after === "uploading" && state === "active");
