// One session's part in SETs (RFC 2741 sections 7.2.1.4 and 7.2.5.4 to 7.2.5.6).
import type { Limits } from "../../config/limit-options.js";
import { Registration, withRequestPosition } from "../../delegation/registration.js";
import { SetQueue } from "../../engine/set-queue.js";
import { Failure, type Outcome } from "../../message/response.js";
import { SnmpError } from "../../message/status.js";
import type { Change, Write } from "../../tree/subtree.js";
import { Type } from "../protocol.js";
import type { PduWriter } from "../writer.js";

export interface Exchange {
  readonly transactionId: number;
  /** In milliseconds. */
  readonly timeout: number;
}

interface Subagent {
  readonly name: string;
  ask(
    type: number,
    exchange: Exchange,
    context?: string,
    write?: (writer: PduWriter) => void,
  ): Promise<Outcome>;
  send(type: number, exchange: Exchange): void;
}

export class SetTransactions {
  /** Section 7.2.4: a session has one SET at a time. */
  readonly #queue: SetQueue;

  constructor(
    private readonly subagent: Subagent,
    limits: Limits,
  ) {
    this.#queue = new SetQueue(limits);
  }

  async test(
    writes: readonly Write[],
    context: string,
    transactionId: number,
  ): Promise<readonly Change[] | Failure> {
    const { subagent } = this;
    const registrations = writes
      .map(({ subtree }) => subtree)
      .filter((each) => each instanceof Registration);
    const timeout = Math.max(...registrations.map(({ options }) => options.timeout));
    const exchange = { transactionId, timeout };
    const ask = async (type: number): Promise<Failure | undefined> => {
      const asked =
        type === Type.TestSet
          ? subagent.ask(type, exchange, context, (writer) => writer.varbinds(writes))
          : subagent.ask(type, exchange);
      // Section 7.2.5.1 step 1: no answer counts as genErr.
      const outcome = await asked.catch(() => new Failure("genErr", 1));
      return outcome instanceof Failure ? withRequestPosition(writes, outcome) : undefined;
    };

    const unlock = await this.#acquire(timeout);
    let isUndone = false;
    const release = (): void => {
      if (!isUndone) subagent.send(Type.CleanupSet, exchange);
      unlock();
    };
    const refusal = await ask(Type.TestSet);
    if (refusal) {
      release();
      return refusal;
    }

    const undo = (): Promise<Failure | undefined> => {
      isUndone = true;
      return ask(Type.UndoSet);
    };
    const live = {
      // Section 7.2.5.5 step 1: the session whose commit failed is sent an UndoSet too.
      async commit(): Promise<Failure | undefined> {
        const failure = await ask(Type.CommitSet);
        return failure && ((await undo()) ? new Failure("undoFailed", 0) : failure);
      },
      async undo(): Promise<void> {
        const failure = await undo();
        if (failure) throw new SnmpError(failure.status);
      },
    };
    return [{ object: subagent.name, position: writes[0]!.position, live, release }];
  }

  /**
   * Waits for the session's earlier SETs, and resolves to the function that lets the next one run.
   * The wait is bounded, because this SET may be blocking others.
   */
  #acquire(timeout: number): Promise<() => void> {
    return new Promise((grant, refuse) => {
      let isLate = false;
      void this.#queue.run(async () => {
        clearTimeout(timer);
        if (!isLate) await new Promise<void>(grant);
      });
      const timer = setTimeout(() => {
        isLate = true;
        refuse(new SnmpError("resourceUnavailable"));
      }, timeout);
    });
  }
}
