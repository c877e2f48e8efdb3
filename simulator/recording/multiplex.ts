// The variation `multiplex`: a subtree that is served from a folder of snapshots, one at a time.
import type { Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { oidFromText } from "../../agent/handlers/values/base-values.js";
import type { Variable, ContextState } from "../base/source.js";
import { VariationSettings } from "./variation-settings.js";

export class Multiplex {
  readonly folder: string;
  /** The variable that picks the snapshot, in place of the clock. */
  readonly control: Oid | undefined;
  readonly #period: number;
  readonly #wraps: boolean;

  constructor(
    readonly oid: Oid,
    text: string,
  ) {
    const settings = new VariationSettings(text);
    const control = settings.text("control");
    this.folder = settings.text("dir") ?? "";
    this.control = control === undefined ? undefined : oidFromText(control);
    this.#period = settings.number("period", 60);
    this.#wraps = !/^(?:0|false|no|)$/i.test(settings.text("wrap") ?? "");
    if (this.folder === "") throw new RangeError("the variation multiplex needs dir=");
    if (this.#period <= 0) throw new RangeError("period needs a number above 0");
  }

  /** Which of so many snapshots is served, from 0. */
  snapshotIndex(count: number, viewer: ContextState): number {
    const turn = this.control
      ? Number(viewer.ownValue(this.control)?.data) || 0
      : Math.floor(viewer.seconds / this.#period);
    return this.#wraps ? turn % count : Math.min(turn, count - 1);
  }

  controlVariable(count: number): Variable {
    const isTurn = (turn: number): boolean => turn >= 0 && turn < count;
    return {
      oid: this.control!,
      value: { tag: Tag.Integer, data: 0 },
      variation: {
        writableTag: Tag.Integer,
        isHiddenFromWalks: true,
        failure: (written) => (!written || isTurn(Number(written.data)) ? undefined : "wrongValue"),
      },
    };
  }
}
