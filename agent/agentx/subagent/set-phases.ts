// A SET as the master drives it (RFC 2741 section 7.2.4, and the states of section 7.3.1).
import { ignore } from "../../base/pending.js";
import { Failure } from "../../message/response.js";
import type { ErrorStatus } from "../../message/status.js";
import { Transaction } from "../../operations/transaction.js";
import { Overload } from "../../tree/request.js";
import type { ActiveRequest, Operations } from "./operations.js";
import type { SetPhase, TestSet } from "./payloads.js";

/** Section 7.2.4.1. */
const TEST_STATUSES: readonly ErrorStatus[] = [
  "noAccess",
  "wrongType",
  "wrongLength",
  "wrongEncoding",
  "wrongValue",
  "noCreation",
  "inconsistentValue",
  "resourceUnavailable",
  "notWritable",
  "inconsistentName",
];

/** A phase that section 7.3.1 does not allow in the present state. */
const UNEXPECTED_PHASE = "processingError";

export type PhaseResult = Failure | typeof UNEXPECTED_PHASE | undefined;

/** A SET in the state TestOK or CommitOK. Until it ends, no other SET runs in the engine. */
interface OpenSet {
  readonly id: number;
  readonly active: ActiveRequest;
  readonly transaction: Transaction;
  readonly release: () => void;
  isCommitted: boolean;
}

export class SetPhases {
  #open: OpenSet | undefined;
  /** The state CommitFail: the engine has rolled back, but the master has not sent UndoSet yet. */
  #failed: { readonly id: number; readonly undone: PhaseResult } | undefined;
  #steps: Promise<void> = Promise.resolve();
  #ended: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;
  #isAbandoned = false;

  /** `onStall` is called if the master sends no next phase within `timeout` milliseconds. */
  constructor(
    private readonly operations: Operations,
    private readonly timeout: number,
    private readonly onStall: () => void,
  ) {}

  /** Phases run one at a time. Never rejects. */
  run(id: number, phase: SetPhase): Promise<PhaseResult> {
    return this.#enqueue(async () => {
      // A cleanup that came before the session was lost still confirms its SET.
      if (this.#isAbandoned && phase.kind !== "cleanup") return UNEXPECTED_PHASE;
      if (phase.kind === "test") return this.#open ? UNEXPECTED_PHASE : this.#test(id, phase);
      if (phase.kind === "undo" && this.#failed?.id === id) return this.#failed.undone;
      const open = this.#open;
      if (open?.id !== id) return UNEXPECTED_PHASE;
      if (phase.kind === "cleanup") return this.#cleanUp(open);
      if (phase.kind === "commit") return open.isCommitted ? UNEXPECTED_PHASE : this.#commit(open);
      return open.isCommitted ? this.#undo(open) : UNEXPECTED_PHASE;
    });
  }

  /** Section 7.3.1, session loss: even a commit is undone, since the master never confirmed it. */
  async abandon(): Promise<void> {
    this.#isAbandoned = true;
    await this.#enqueue(async () => this.#open && this.#undo(this.#open));
  }

  /** Resolves once the SET that is under way has ended. */
  async drain(): Promise<void> {
    await this.#steps;
    await this.#ended;
  }

  #enqueue(step: () => Promise<PhaseResult>): Promise<PhaseResult> {
    const outcome = this.#steps.then(async () => {
      const before = this.#open;
      const wasCommitted = before?.isCommitted;
      const result = await step().catch((error: unknown) => {
        const failure = this.operations.fail(error);
        if (this.#open) this.#end(this.#open, failure);
        return failure;
      });
      // Only a change of state restarts the timer, or a master could block the SET queue for ever.
      if (this.#open !== before || before?.isCommitted !== wasCommitted) this.#awaitMaster();
      return result;
    });
    this.#steps = outcome.then(ignore);
    return outcome;
  }

  #awaitMaster(): void {
    const open = this.#open;
    if (!open) return;
    const timer = setTimeout(() => {
      // Read the socket once more first: if this process stalled, the phase is waiting there.
      setImmediate(() => this.#timer === timer && this.onStall());
    }, this.timeout);
    this.#timer = timer;
  }

  #stopTimer(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Section 7.2.4.1. A SET that fails here holds nothing, so its CleanupSet finds nothing to do. */
  async #test(id: number, { context, varbinds }: TestSet): Promise<PhaseResult> {
    const { operations } = this;
    this.#failed = undefined;
    let release = ignore;
    let active: ActiveRequest | undefined;
    let transaction: Transaction | undefined;
    let failure: Failure | undefined;
    try {
      active = operations.begin("set", context, varbinds);
      release = await this.#acquireQueue();
      transaction = new Transaction(active.scope, operations.engine.store);
      failure = await transaction.test(varbinds);
      if (!failure) this.#open = { id, active, transaction, release, isCommitted: false };
    } catch (error) {
      const { status, position } = operations.fail(error);
      failure = new Failure(error instanceof Overload ? "resourceUnavailable" : status, position);
    }
    if (!failure) return undefined;
    transaction?.finish();
    release();
    if (!TEST_STATUSES.includes(failure.status)) failure = new Failure("genErr", failure.position);
    active?.end(failure);
    return failure;
  }

  /** Waits for the engine's SET queue, and resolves to the function that releases it. */
  #acquireQueue(): Promise<() => void> {
    return new Promise((resolve) => {
      this.#ended = this.operations.engine.sets.run(() => new Promise<void>(resolve));
    });
  }

  /** Section 7.2.4.2, which allows no error but commitFailed. */
  async #commit(open: OpenSet): Promise<PhaseResult> {
    this.#stopTimer();
    const failure = await open.transaction.commit();
    open.isCommitted = !failure;
    if (!failure) return undefined;
    const refusal = new Failure("commitFailed", failure.position || 1);
    const undone = failure.status === "undoFailed" ? new Failure("undoFailed", 1) : undefined;
    this.#failed = { id: open.id, undone };
    this.#end(open, undone ?? refusal);
    return refusal;
  }

  /** Section 7.2.4.3. */
  async #undo(open: OpenSet): Promise<PhaseResult> {
    this.#stopTimer();
    const failure = (await open.transaction.undo()) && new Failure("undoFailed", 1);
    this.#end(open, failure ?? abortedStatus(open));
    return failure;
  }

  /** Section 7.2.4.4. */
  #cleanUp(open: OpenSet): PhaseResult {
    this.#end(open, open.isCommitted ? undefined : abortedStatus(open));
    return undefined;
  }

  #end({ active, transaction, release }: OpenSet, failure: Failure | undefined): void {
    transaction.finish();
    this.#stopTimer();
    this.#open = undefined;
    release();
    active.end(failure ?? []);
  }
}

/** The status in the `request` event of a SET that failed in another subagent. */
function abortedStatus({ isCommitted }: OpenSet): Failure {
  return new Failure(isCommitted ? "commitFailed" : "genErr", 0);
}
