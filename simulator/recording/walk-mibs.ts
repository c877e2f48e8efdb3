// What a walk needs to know of MIBs.
import type { Oid } from "../../agent/ber/oid.js";
import type { BaseType } from "../../agent/base/descriptor.js";

export interface WalkType {
  readonly base?: BaseType | undefined;
  readonly hint?: string | undefined;
  readonly units?: string | undefined;
  readonly labels?: readonly { readonly name: string; readonly value: number }[] | undefined;
}

export interface IndexPart extends WalkType {
  /** A number of arcs; or its first arc tells; or it takes all that are left. */
  readonly length: number | "counted" | "implied";
  readonly isInetAddress: boolean;
}

export interface WalkNode {
  readonly oid: Oid;
  /** Of a scalar or a column. */
  readonly type?: WalkType | undefined;
  /** Of a column. */
  readonly index?: readonly IndexPart[] | undefined;
}

export interface WalkMibs {
  hasModule(name: string): boolean;
  /** The likeliest first. Those of the whole MIB path are loaded only if the search gets to them. */
  nodesNamed(name: string, module?: string): Iterable<WalkNode>;
  /** With `isNeeded`, the whole MIB path is searched. */
  typeAt(oid: Oid, isNeeded: boolean): WalkType | undefined;
}
