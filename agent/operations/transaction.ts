// One SET (RFC 3416 section 4.2.5), in the phases that AgentX drives one by one.
import { messageOf } from "../../support/errors.js";
import type { Varbind } from "../message/pdu.js";
import { Failure } from "../message/response.js";
import { SnmpError } from "../message/status.js";
import type { Store, StoredChange } from "../state/store.js";
import type { Change, Write, Writer } from "../tree/subtree.js";
import { failureAt, type Scope } from "./scope.js";

/** The caller must always call `finish`. */
export class Transaction {
  readonly #changes: Change[] = [];
  /** The live changes that were carried out, in order. */
  #committed: Change[] = [];
  #storedBefore: readonly StoredChange[] = [];
  #isApplied = false;

  constructor(
    private readonly scope: Scope,
    private readonly store: Store | undefined,
  ) {}

  /** Decides whether the request may go ahead, and changes nothing. */
  async test(varbinds: readonly Varbind[]): Promise<Failure | undefined> {
    const writes = this.#check(varbinds);
    if (writes instanceof Failure) return writes;
    const failure = await this.#prepare(writes);
    if (failure) return failure;
    for (const change of this.#changes) {
      try {
        await change.validate?.(this.scope.request);
      } catch (error) {
        return failureAt(change.position, error);
      }
    }
    return undefined;
  }

  /** Carries out all changes, or takes back those that it made. */
  async commit(): Promise<Failure | undefined> {
    const failure =
      (await this.#commitLive(false)) ?? (await this.#store()) ?? (await this.#commitLive(true));
    if (failure) return (await this.undo()) ?? failure;
    // Last, and synchronously: it cannot fail, and no reader sees half of it.
    for (const change of this.#changes) change.kept?.apply();
    this.#isApplied = true;
    return undefined;
  }

  /** Takes back whatever `commit` did, in reverse. */
  async undo(): Promise<Failure | undefined> {
    if (this.#isApplied) for (const change of this.#changes.toReversed()) change.kept?.revert();
    this.#isApplied = false;

    let isClean = true;
    const attempt = async (object: string, undo: () => unknown): Promise<void> => {
      try {
        await undo();
      } catch (cause) {
        isClean = false;
        const message = `${object}: a failed SET could not be undone: ${messageOf(cause)}`;
        this.scope.request.report({ kind: "undo", object, message, cause });
      }
    };
    const stored = this.#storedBefore;
    this.#storedBefore = [];
    if (stored[0]) await attempt(stored[0].section, () => this.store?.write(stored));
    for (const change of this.#committed.splice(0).reverse()) {
      await attempt(change.object, () => change.live?.undo(this.scope.request.renewed()));
    }
    return (isClean as boolean) ? undefined : new Failure("undoFailed", 0);
  }

  /** Ends the transaction and, if it succeeded, notifies the program's watchers. */
  finish(): void {
    const changes = this.#changes.splice(0);
    for (const change of changes) change.release?.();
    if (this.#isApplied) for (const change of changes) change.kept?.announce?.(this.scope.request);
  }

  /** Steps 1 to 7, for every varbind, before any user code runs. */
  #check(varbinds: readonly Varbind[]): Map<Writer, Write[]> | Failure {
    const writes = new Map<Writer, Write[]>();
    for (const [at, { oid, value }] of varbinds.entries()) {
      const position = at + 1;
      if (!this.scope.view.includes(oid)) return new Failure("noAccess", position);
      const subtree = this.scope.tree.handlerOf(oid);
      if (!subtree?.writer) return new Failure("notWritable", position);
      const write = { oid, value, subtree, position };
      try {
        subtree.writer.check(write);
      } catch (error) {
        return failureAt(position, error);
      }
      const group = writes.get(subtree.writer);
      if (group) group.push(write);
      else writes.set(subtree.writer, [write]);
    }
    return writes;
  }

  /** Steps 8 to 11. Of several failures, that of the earliest varbind is the answer. */
  async #prepare(writes: Map<Writer, Write[]>): Promise<Failure | undefined> {
    const changes = this.#changes;
    let earliest: Failure | undefined;
    for (const [writer, group] of writes) {
      const { position } = group[0]!;
      if (earliest && earliest.position < position) break;
      const prepared = await writer
        .prepare(group, this.scope.request)
        .catch((error: unknown) => failureAt(position, error));
      if (!(prepared instanceof Failure)) changes.push(...prepared);
      else if (!earliest || prepared.position < earliest.position) earliest = prepared;
    }
    changes.sort((a, b) => a.position - b.position);
    return earliest;
  }

  async #commitLive(areFinal: boolean): Promise<Failure | undefined> {
    for (const change of this.#changes) {
      if (!change.live || (change.live.isFinal ?? false) !== areFinal) continue;
      try {
        const result = await change.live.commit(this.scope.request);
        if (result instanceof Failure) return result;
      } catch (error) {
        if (error instanceof SnmpError) return new Failure(error.status, change.position);
        return new Failure("commitFailed", change.position);
      }
      this.#committed.push(change);
    }
    return undefined;
  }

  async #store(): Promise<Failure | undefined> {
    const stored: StoredChange[] = [];
    let first: Change | undefined;
    for (const change of this.#changes) {
      const record = change.kept?.stored?.();
      if (!record) continue;
      stored.push(record);
      first ??= change;
    }
    if (!this.store || !first) return undefined;
    try {
      this.#storedBefore = await this.store.write(stored);
      return undefined;
    } catch (cause) {
      this.scope.request.reportFailure("state", first.object, cause);
      return new Failure("commitFailed", first.position);
    }
  }
}
