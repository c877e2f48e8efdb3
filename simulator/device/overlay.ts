import {
  compareOids,
  earlier,
  justBefore,
  justPast,
  type Oid,
  startsWith,
} from "../../agent/ber/oid.js";
import type { Varbind } from "../../agent/message/pdu.js";
import { OidList } from "../../agent/tree/oid-list.js";
import type { SourceContent, ValueOf, Variable } from "../base/source.js";

interface RemovedSubtree {
  readonly oid: Oid;
}

interface OverlayWatcher {
  /** Called before a variable or a subtree changes. Its result is called afterwards. */
  prepareChange(oid: Oid): () => void;
}

/** One device's changes on top of its shared source: own variables, and removed subtrees. */
export class Overlay {
  /** Both lists are created on first use, as most devices change nothing. */
  #own: OidList<Variable> | undefined;
  /** No entry lies within another. */
  #removed: OidList<RemovedSubtree> | undefined;
  /** Every subtree that was removed, also those within others. */
  #removals: Set<RemovedSubtree> | undefined;
  #size = 0;

  constructor(
    public content: SourceContent,
    readonly watcher: OverlayWatcher,
  ) {}

  /** The number of own variables. */
  get size(): number {
    return this.#size;
  }

  get hasRemovals(): boolean {
    return this.#removed !== undefined;
  }

  find(oid: Oid): Variable | undefined {
    return this.own(oid) ?? (this.isRemoved(oid) ? undefined : this.content.find(oid));
  }

  after(oid: Oid): Variable | undefined {
    const shared = this.#sharedAfter(oid);
    let own = this.#own?.after(oid);
    while (own?.variation?.isHiddenFromWalks) own = this.#own!.after(own.oid);
    return own && (!shared || compareOids(own.oid, shared.oid) <= 0) ? own : shared;
  }

  /** The source's next variables, up to the first that the device has changed. */
  run(after: Oid, count: number, end: Oid, valueOf?: ValueOf): readonly Varbind[] | undefined {
    if (this.#removed) return undefined;
    return this.content.run?.(after, count, earlier(end, this.#own?.after(after)?.oid)!, valueOf);
  }

  own(oid: Oid): Variable | undefined {
    const last = this.#own?.upTo(oid);
    return last && compareOids(last.oid, oid) === 0 ? last : undefined;
  }

  ownVariables(): Variable[] {
    return this.#own?.toArray() ?? [];
  }

  /** With no variable, the source's value is served again. */
  place(oid: Oid, variable: Variable | undefined): void {
    const finish = this.watcher.prepareChange(oid);
    const replaced = this.own(oid);
    if (replaced) this.#own!.delete(replaced);
    if (variable) (this.#own ??= new OidList()).add(variable);
    this.#size += Number(!!variable) - Number(!!replaced);
    finish();
  }

  /** Hides the source's variables in a subtree, and deletes the own ones. Later ones are served. */
  removeSubtree(root: Oid): void {
    const finish = this.watcher.prepareChange(root);
    if (this.#own) this.#size -= deleteWithin(this.#own, root);
    this.#addRemoval({ oid: root });
    finish();
  }

  /** Hides only the source's variables in a subtree. Returns a function that serves them again. */
  hideSubtree(root: Oid): () => void {
    const removal = { oid: root };
    const finish = this.watcher.prepareChange(root);
    this.#addRemoval(removal);
    finish();
    return () => {
      const finishUndo = this.watcher.prepareChange(root);
      this.#removals!.delete(removal);
      this.#removed = undefined;
      for (const other of this.#removals!) this.#hide(other);
      finishUndo();
    };
  }

  isRemoved(oid: Oid): boolean {
    return this.#removedAround(oid) !== undefined;
  }

  #addRemoval(removal: RemovedSubtree): void {
    (this.#removals ??= new Set()).add(removal);
    this.#hide(removal);
  }

  #hide(removal: RemovedSubtree): void {
    if (this.isRemoved(removal.oid)) return;
    deleteWithin((this.#removed ??= new OidList()), removal.oid);
    this.#removed.add(removal);
  }

  #removedAround(oid: Oid): Oid | undefined {
    const root = this.#removed?.upTo(oid)?.oid;
    return root && startsWith(oid, root) ? root : undefined;
  }

  #sharedAfter(oid: Oid): Variable | undefined {
    let found = this.content.after(oid);
    for (let root; found && (root = this.#removedAround(found.oid));) {
      found = this.content.after(justPast(root));
    }
    return found;
  }
}

/** Returns how many items it deleted. */
function deleteWithin<Item extends { readonly oid: Oid }>(list: OidList<Item>, root: Oid): number {
  const start = justBefore(root);
  for (let count = 0; ; count++) {
    const item = list.after(start);
    if (!item || !startsWith(item.oid, root)) return count;
    list.delete(item);
  }
}
