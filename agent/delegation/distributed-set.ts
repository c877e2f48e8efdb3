// A SET that involves subagents or upstream agents. It releases the engine's SET queue while a
// subagent works, so other SETs never wait for a subagent.
import type { Oid } from "../ber/oid.js";
import type { Engine } from "../engine/engine.js";
import type { Varbind } from "../message/pdu.js";
import { Failure } from "../message/response.js";
import { failureAt, type Scope } from "../operations/scope.js";
import { Transaction } from "../operations/transaction.js";
import { Registration, withRequestPosition } from "./registration.js";
import type { Delegate } from "./delegate.js";

type SetResult = Promise<Failure | undefined>;

interface PlacedVarbind extends Varbind {
  readonly position: number;
  /** Absent where this agent answers itself. */
  readonly delegate: Delegate | undefined;
}

export class DistributedSet {
  readonly #varbinds: readonly PlacedVarbind[];
  readonly #subagents: PartialSet;
  /** Local objects and upstream agents. The latter commit last, as they cannot undo. */
  readonly #rest: PartialSet;
  /** The turn of the SET queue in which `#rest` was last tested. */
  #testedIn: number | undefined;

  constructor(
    private readonly engine: Engine,
    scope: Scope,
    varbinds: readonly Varbind[],
  ) {
    this.#varbinds = varbinds.map(({ oid, value }, at) => {
      return { oid, value, position: at + 1, delegate: delegateAt(oid, scope) };
    });
    const isPhased = ({ delegate }: PlacedVarbind): boolean => !!delegate && !delegate.probe;
    // Every SET locks the sessions in the same order, to prevent a deadlock.
    const phased = this.#varbinds.filter(isPhased).sort(byDelegate);
    const rest = this.#varbinds.filter((varbind) => !isPhased(varbind));
    this.#subagents = new PartialSet(engine, scope, phased);
    this.#rest = new PartialSet(engine, scope, rest);
  }

  async perform(): SetResult {
    const [subagents, rest] = [this.#subagents, this.#rest];
    try {
      const refusal =
        (await this.#inQueue()) ??
        (await this.#probe()) ??
        (await subagents.test()) ??
        // Test again: many subagents cannot undo, so they must not commit if a spin lock was lost.
        (await this.#inQueue()) ??
        (await subagents.commit());
      if (refusal) return refusal;
      // Watchers are called inside the queue, so they see changes in order.
      const failure = await this.#inQueue(() => rest.commit().finally(() => rest.finish()));
      return failure && ((await subagents.undo()) ?? failure);
    } catch (error) {
      await subagents.undo(); // The queue was full.
      throw error;
    } finally {
      subagents.finish();
      rest.finish();
    }
  }

  /** In the SET queue, tests `#rest` again if another SET has run since, then runs `work`. */
  #inQueue(work?: () => SetResult): SetResult {
    const { sets } = this.engine;
    const turn = async (): SetResult => {
      const holds = this.#testedIn === sets.turns - 1;
      this.#testedIn = sets.turns;
      return (holds ? undefined : await this.#rest.test()) ?? work?.();
    };
    const refuse = (): SetResult => Promise.resolve(new Failure("resourceUnavailable", 1));
    const hasOwnPart = this.#varbinds.some(({ delegate }) => !delegate);
    return hasOwnPart ? sets.run(turn, refuse) : turn();
  }

  /** Detects a dead upstream agent before the other parts commit or wait for it. */
  async #probe(): SetResult {
    const delegates = new Map(this.#varbinds.toReversed().map((first) => [first.delegate, first]));
    if (delegates.size === 1) return undefined;
    for (const [delegate, { oid, position }] of delegates) {
      try {
        await delegate?.probe?.(oid);
      } catch (error) {
        return failureAt(position, error);
      }
    }
    return undefined;
  }
}

/** An OID outside the view counts as local, so it is refused before any delegate sees it. */
function delegateAt(oid: Oid, { view, tree }: Scope): Delegate | undefined {
  const holder = view.includes(oid) && tree.handlerOf(oid);
  return holder instanceof Registration ? holder.writer : undefined;
}

function byDelegate(a: PlacedVarbind, b: PlacedVarbind): number {
  const [first, second] = [a.delegate!.name, b.delegate!.name];
  return Number(first > second) - Number(first < second);
}

/** A transaction over some of the varbinds. Its error indexes refer to the whole request. */
class PartialSet {
  #transaction: Transaction | undefined;

  constructor(
    private readonly engine: Engine,
    private readonly scope: Scope,
    private readonly varbinds: readonly PlacedVarbind[],
  ) {}

  async test(): SetResult {
    this.finish();
    const { scope } = this;
    // If a registration has changed meanwhile, this part would write in the wrong phase.
    const moved = this.varbinds.find(({ oid, delegate }) => delegateAt(oid, scope) !== delegate);
    if (moved) return new Failure("resourceUnavailable", moved.position);
    // A request caches the rows that it has read, and another SET may have changed them.
    const request = scope.request.renewed();
    this.#transaction = new Transaction({ ...scope, request }, this.engine.store);
    return this.#withPosition(await this.#transaction.test(this.varbinds));
  }

  async commit(): SetResult {
    return this.#withPosition(await this.#transaction!.commit());
  }

  async undo(): SetResult {
    return this.#transaction?.undo();
  }

  finish(): void {
    this.#transaction?.finish();
  }

  #withPosition(failure: Failure | undefined): Failure | undefined {
    return failure && withRequestPosition(this.varbinds, failure);
  }
}
