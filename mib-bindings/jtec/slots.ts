// Gives modules their indexes and identifiers, and recognises a card that comes back.
import type { Card } from "./card.js";
import { isSameCard, type Module } from "./module.js";

const MAX_REMEMBERED = 10_000;

/** What a module carries from one sign-on to the next. */
export type ModuleRecord = Pick<
  Module,
  "index" | "identifier" | "state" | "signOns" | "signOffs" | "failures"
>;

export class Slots {
  /** The last module that left each address, oldest first. */
  readonly #departed = new Map<string, Module>();
  #lastIndex = 0;
  #lastIdentifier = 0;

  /** A slot keeps its index. The totals belong to the card, so another card starts from 0. */
  arrive(card: Required<Card>): ModuleRecord {
    const last = this.#departed.get(card.address);
    this.#departed.delete(card.address);
    const identifier = ++this.#lastIdentifier;
    if (last && isSameCard(last, card)) return { ...last, identifier };
    const index = last?.index ?? ++this.#lastIndex;
    return { index, identifier, state: "other", signOns: 0, signOffs: 0, failures: 0 };
  }

  depart(module: Module): void {
    this.#departed.set(module.address, module);
    const [oldest] = this.#departed.keys();
    if (this.#departed.size > MAX_REMEMBERED) this.#departed.delete(oldest!);
  }

  /** Keeps the numbers of a module from the last run from being given again. */
  reserve({ index, identifier }: Module): void {
    this.#lastIndex = Math.max(this.#lastIndex, index);
    this.reserveIdentifier(identifier);
  }

  reserveIdentifier(identifier: number): void {
    this.#lastIdentifier = Math.max(this.#lastIdentifier, identifier);
  }
}
