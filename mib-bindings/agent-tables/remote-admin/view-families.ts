import { parseArcs } from "../../../agent/ber/oid.js";
import { type Family, View } from "../../../agent/security/view.js";
import type { FamilyRow } from "../rows.js";

/** The views that rows of subtrees and masks define. Each is built when it is next needed. */
export class ViewFamilies {
  readonly #named = new Map<string, { rows: Map<string, Family>; view?: View | undefined }>();

  put(name: string, row: FamilyRow): void {
    const rows = this.#named.get(name)?.rows ?? new Map<string, Family>();
    this.#named.set(name, { rows: rows.set(row.subtree, familyOf(row)) });
  }

  remove(name: string, subtree: string): void {
    const named = this.#named.get(name);
    if (!named?.rows.delete(subtree)) return;
    named.view = undefined;
    if (named.rows.size === 0) this.#named.delete(name);
  }

  view(name: string): View | undefined {
    const named = this.#named.get(name);
    return named && (named.view ??= new View([...named.rows.values()]));
  }
}

/** A short mask is extended with ones (RFC 3415). */
function familyOf({ subtree: text, mask, type }: FamilyRow): Family {
  const subtree = parseArcs(text)!;
  const isAny = (at: number): boolean => ((mask[at >> 3] ?? 0xff) & (0x80 >> (at & 7))) === 0;
  return { subtree, wildcards: [...subtree.keys()].filter(isAny), included: type === "included" };
}
