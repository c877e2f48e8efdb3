import type { MibNode, MibType, Reference, Sequence } from "../model/model.js";
import type { Definition } from "../syntax/ast.js";
import type { Scope } from "./scope.js";

export type Draft<Model> = { -readonly [Key in keyof Model]: Model[Key] };

/** Damaged modules give a row and its SEQUENCE one name, so types and nodes are kept apart. */
export type Space = "types" | "nodes";

/** A definition's OID, or why it has none. */
export type Place =
  | { readonly oid: string; readonly depth: number; readonly anchor?: Binding }
  | { readonly oid?: undefined; readonly reason: string };

/** A definition, the scope in which its own names are looked up, and what is known of it so far. */
export class Binding {
  readonly definition: Definition;
  readonly scope: Scope;
  place?: Place;
  type?: MibType;
  node?: Draft<MibNode>;
  /** The OBJECT-TYPE right above an OBJECT-TYPE, in its own module. */
  parent?: Binding;
  sequence?: Sequence;
  index?: readonly Reference[];

  constructor(definition: Definition, scope: Scope) {
    this.definition = definition;
    this.scope = scope;
  }
}
