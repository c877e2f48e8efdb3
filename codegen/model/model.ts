// What MIB modules say, with every name resolved: plain data, the same for SMIv1 and SMIv2.
import type { Access, BaseType } from "../../agent/base/descriptor.js";
import type { Diagnostic, Position } from "./diagnostics.js";

/** A `bigint` only where a `number` would not be exact. */
export type ExactInteger = number | bigint;

/** The least and the greatest of a range, both included. */
export type Range = readonly [min: ExactInteger, max: ExactInteger];

export type Status = "current" | "deprecated" | "obsolete" | "mandatory" | "optional";

export type MibAccess = Access | "write-only" | "not-implemented";

/** What a node is. `node` is a plain OID. */
export type NodeKind =
  | "node"
  | "scalar"
  | "table"
  | "row"
  | "column"
  | "notification"
  | "group"
  | "compliance"
  | "capabilities";

/** The construct that defines a node. */
export type Macro =
  | "OBJECT IDENTIFIER"
  | "MODULE-IDENTITY"
  | "OBJECT-IDENTITY"
  | "OBJECT-TYPE"
  | "NOTIFICATION-TYPE"
  | "TRAP-TYPE"
  | "OBJECT-GROUP"
  | "NOTIFICATION-GROUP"
  | "MODULE-COMPLIANCE"
  | "AGENT-CAPABILITIES";

export interface Documented {
  readonly status?: Status;
  readonly description?: string;
  readonly reference?: string;
}

/** A named number of an enumeration, or a named bit. */
export interface Label {
  readonly name: string;
  readonly value: number;
}

/** A type. Its `hint`, `ranges`, `sizes` and `labels` are its parent's unless it has its own. */
export interface MibType extends Position, Documented {
  /** Absent where an object restricts a type in place. */
  readonly name?: string;
  /** Empty for ASN.1's own types, such as INTEGER. */
  readonly module: string;
  /** Absent for a type that could not be resolved. */
  readonly base?: BaseType;
  readonly parent?: MibType;
  /** Whether it is a TEXTUAL-CONVENTION. */
  readonly convention?: boolean;
  readonly hint?: string;
  readonly ranges?: readonly Range[];
  readonly sizes?: readonly Range[];
  readonly labels?: readonly Label[];
  /** The number in `[APPLICATION n]`. */
  readonly tag?: number;
  /** The alternatives of a CHOICE. */
  readonly choices?: readonly Reference[];
}

/** A name in a clause. It has a `node`, or for an SMIv1 INDEX perhaps a bare `type`, or is unknown. */
export interface Reference extends Position {
  readonly name: string;
  readonly node?: MibNode;
  readonly type?: MibType;
  /** The row, if this names a column in a notification's objects. */
  readonly row?: MibNode;
}

export interface NodeName {
  readonly name: string;
  readonly module: string;
  /** In dotted form. */
  readonly oid: string;
}

export interface DefaultValue {
  /** A number, a label, the labels of BITS, a dotted OID or IpAddress, text, or octets. */
  readonly value: ExactInteger | string | readonly string[] | readonly number[];
  /** The node that an OID was named by. */
  readonly node?: NodeName;
}

/** A GROUP clause of a compliance statement. */
export interface Option {
  readonly group: Reference;
  readonly description?: string;
}

/** An OBJECT clause of a compliance statement, or a VARIATION of a capabilities statement. */
export interface Refinement {
  readonly object: Reference;
  readonly type?: MibType;
  readonly writeType?: MibType;
  readonly access?: MibAccess;
  readonly creationRequires?: readonly Reference[];
  readonly defval?: DefaultValue;
  readonly description?: string;
}

/** A MODULE clause of a compliance statement, or a SUPPORTS clause of a capabilities statement. */
export interface Requirement {
  readonly module: string;
  /** MANDATORY-GROUPS, or INCLUDES. */
  readonly groups: readonly Reference[];
  readonly options: readonly Option[];
  readonly refinements: readonly Refinement[];
}

/** The SEQUENCE that a row names as its SYNTAX. */
export interface Sequence extends Position {
  readonly name: string;
  readonly members: readonly Reference[];
}

/** A definition that has an OID. */
export interface MibNode extends NodeName, Position, Documented {
  readonly kind: NodeKind;
  readonly macro: Macro;
  /** The node that its OID was written under. */
  readonly anchor?: NodeName;
  readonly access?: MibAccess;
  /** Only scalars and columns have one. */
  readonly type?: MibType;
  readonly units?: string;
  readonly defval?: DefaultValue;
  /**
   * A row's index (that of the row which it augments, if it does), a notification's objects, a
   * group's members, or the mandatory groups of a compliance or capabilities statement.
   */
  readonly elements?: readonly Reference[];
  /** Whether the last element of a row's index is IMPLIED. */
  readonly implied?: boolean;
  readonly augments?: Reference;
  /** A row's columns, in OID order. */
  readonly columns?: readonly MibNode[];
  /** Whether a row has a read-create column. */
  readonly creatable?: boolean;
  readonly sequence?: Sequence;
  readonly requirements?: readonly Requirement[];
  readonly productRelease?: string;
}

export interface Import extends Position {
  readonly name: string;
  readonly module: string;
  readonly used: boolean;
}

export interface Revision extends Position {
  /** As written, such as `200210160000Z`. */
  readonly date: string;
  readonly description?: string;
}

/** A definition that has no place in the OID tree. */
export interface Omission {
  readonly name: string;
  readonly reason: string;
}

/** A compiled module. */
export interface MibModule extends Position {
  readonly name: string;
  readonly path: string;
  readonly language: "SMIv1" | "SMIv2";
  readonly identity?: MibNode;
  readonly lastUpdated?: string;
  readonly organization?: string;
  readonly contactInfo?: string;
  readonly description?: string;
  readonly reference?: string;
  /** As written, which should be the newest first. */
  readonly revisions: readonly Revision[];
  readonly imports: readonly Import[];
  readonly macros: readonly string[];
  readonly types: readonly MibType[];
  /** In OID order. */
  readonly nodes: readonly MibNode[];
  readonly unplaced: readonly Omission[];
  /** What was found wrong, and repaired where possible, while it was read. `lint` finds more. */
  readonly diagnostics: readonly Diagnostic[];
}
