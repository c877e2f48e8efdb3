import type { MibObject } from "../../agent/handlers/values/mib-object.js";
import type { Random } from "../base/random.js";

/** What a MIB says of an object beyond its descriptor. */
export interface TypeInfo {
  /** The names of its type, and of those that this derives from. */
  readonly types: readonly string[];
  readonly units?: string | undefined;
  readonly hint?: string | undefined;
  /** Whether its type no longer exists in SNMP. */
  readonly isObsoleteType?: boolean;
}

export interface ValueRequest extends TypeInfo {
  readonly object: MibObject;
  /** Which row it is for, from 0. */
  readonly rowNumber: number;
  /** An index takes its values in order, so that all tables agree on them. */
  readonly isIndex: boolean;
  readonly random: Random;
  /** For an InetAddressType: the labels that its addresses allow, if they do not allow all. */
  readonly addressTypes: readonly string[] | undefined;
  /** For an InetAddress: the label of its type in this row. */
  readonly addressType: unknown;
}
