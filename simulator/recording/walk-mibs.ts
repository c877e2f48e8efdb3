// What reading a walk needs from MIB modules.
import type { Oid } from "../../agent/ber/oid.js";
import type { Definition } from "../../codegen/render/definitions.js";
import type { Libraries } from "../../codegen/render/names.js";

/** The modules that one walk is read with. */
export interface WalkMibs {
  /** The likeliest modules come first. The whole MIB path is loaded only if a search reaches it. */
  readonly libraries: Libraries;
  /** The object that an OID lies in. With `isNeeded`, the whole MIB path is searched. */
  objectAt(oid: Oid, isNeeded: boolean): Definition | undefined;
}
