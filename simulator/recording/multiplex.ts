// The variation `multiplex`: a subtree that is served from a folder of snapshots, one at a time.
import type { Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { oidFromText } from "../../agent/handlers/values/base-values.js";
import type { Variable, ContextState } from "../base/source.js";
import { VariationSettings } from "./variation-settings.js";

/** The settings of one `multiplex` line. */
export class Multiplex {
  readonly folder: string;
  /** The variable that picks the snapshot, in place of the clock. */
  readonly control: Oid | undefined;
  readonly #period: number;
  readonly #wraps: boolean;

  constructor(
    readonly oid: Oid,
    readonly text: string,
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

  /** Which of `count` snapshots is served, from 0. */
  snapshotIndex(count: number, state: ContextState): number {
    const index = this.control
      ? Number(state.ownValue(this.control)?.data) || 0
      : Math.floor(state.seconds / this.#period);
    return this.#wraps ? index % count : Math.min(index, count - 1);
  }

  controlVariable(count: number): Variable {
    const isInRange = (index: number): boolean => index >= 0 && index < count;
    return {
      oid: this.control!,
      value: { tag: Tag.Integer, data: 0 },
      variation: {
        writableTag: Tag.Integer,
        isHiddenFromWalks: true,
        failure: (written) =>
          !written || isInRange(Number(written.data)) ? undefined : "wrongValue",
      },
    };
  }
}
