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
        const sequence = ++this.#commits;
        const onLate = (): void => void this.#undoLate(request.renewed(), sequence, undo);
        return request.call(object, commit, { failure: "commitFailed", onLate });
      },
      undo: (request) => request.call(object, undo),
    };
  }

  /** The manager has already got an error for this write, so it must be undone. */
  async #undoLate(request: Request, sequence: number, undo: Handler<unknown>): Promise<void> {
    const { object } = this;
    try {
      if (sequence !== this.#commits) throw new Error("a later write has followed it");
      await request.call(object, undo);
    } catch (cause) {
      const message = `${object}: a write that ended late was not undone: ${messageOf(cause)}`;
      request.report({ kind: "undo", object, message, cause });
    }
  }
}
