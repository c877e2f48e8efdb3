import { messageOf } from "../../../support/errors.js";
import type { Handler, Request } from "../../tree/request.js";
import type { Change } from "../../tree/subtree.js";

/** The writes to one scalar or table that the program keeps. */
export class LiveWrites {
  #commits = 0;

  constructor(private readonly object: string) {}

  change(commit: Handler<unknown>, undo: Handler<unknown>): Change["live"] {
    const { object } = this;
    return {
      commit: (request) => {
        const turn = ++this.#commits;
        const onLate = (): void => void this.#undoLate(request.renewed(), turn, undo);
        return request.call(object, commit, { failure: "commitFailed", onLate });
      },
      undo: (request) => request.call(object, undo),
    };
  }

  /** The manager was told that this write failed, so it must not stand. */
  async #undoLate(request: Request, turn: number, undo: Handler<unknown>): Promise<void> {
    const { object } = this;
    try {
      if (turn !== this.#commits) throw new Error("a later write has followed it");
      await request.call(object, undo);
    } catch (cause) {
      const message = `${object}: a write that ended late was not undone: ${messageOf(cause)}`;
      request.report({ kind: "undo", object, message, cause });
    }
  }
}
