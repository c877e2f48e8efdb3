import { type Agent, runtimeOf } from "../agent/agent.js";
import { StoredMap } from "../agent/state/stored-map.js";
import type { Card } from "../mib-bindings/jtec/card.js";

const keyOf = ({ address, type, serialNumber }: Card): string =>
  JSON.stringify([address, type, serialNumber]);
const softwareOf = (card: Card): number => card.softwareVersion ?? card.version;

/** The software that was uploaded to a lab's cards. Like a real card, each keeps it when it is pulled. */
export class UploadedImages {
  /** `listed` is the version that the chassis file gave at the time of the upload. */
  readonly #versions: StoredMap<{ listed: number; uploaded: number }>;

  constructor(agent: Agent) {
    this.#versions = new StoredMap(runtimeOf(agent).engine, "jtec.images");
  }

  install(card: Card, uploaded: number): void {
    this.#versions.set(keyOf(card), { listed: softwareOf(card), uploaded });
  }

  /** A new version in the chassis file replaces the uploaded one. */
  forgetIfEdited(card: Card): void {
    const versions = this.#versions.entries.get(keyOf(card));
    if (versions && versions.listed !== softwareOf(card))
      this.#versions.set(keyOf(card), undefined);
  }

  /** A card of the chassis file, with the software that it has now. */
  upgraded(card: Card): Card {
    const uploaded = this.#versions.entries.get(keyOf(card))?.uploaded;
    return { ...card, softwareVersion: uploaded ?? softwareOf(card) };
  }
}
