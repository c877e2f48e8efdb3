// What generated bindings hold: all that the engine needs to know of a MIB module, as plain data.
// Users keep these in their repositories, so a field may be added here but never changed.

/** The SMI's base types. SMIv1's INTEGER, Counter and Gauge are given by their SMIv2 names. */
export type BaseType =
  | "Integer32"
  | "Unsigned32"
  | "Gauge32"
  | "Counter32"
  | "Counter64"
  | "TimeTicks"
  | "OctetString"
  | "Opaque"
  | "Bits"
  | "IpAddress"
  | "ObjectIdentifier";

/** An object's MAX-ACCESS. SMIv1's write-only can be set, but is never read or walked. */
export type Access =
  | "not-accessible"
  | "accessible-for-notify"
  | "read-only"
  | "read-write"
  | "read-create"
  | "write-only";

/** The minimum and maximum of a range, both included. */
export type Bounds = readonly [min: number, max: number];

/** A scalar or a column, with its textual conventions resolved. */
export interface ObjectDescriptor {
  readonly oid: string;
  readonly access: Access;
  readonly type: BaseType;
  /**
   * The value's form in TypeScript, where the base type does not settle it.
   *
   * - `networkAddress` is SMIv1's NetworkAddress: an IpAddress that takes one more arc in an index.
   * - `bareInetAddress` is an InetAddress with no type beside it.
   * - `float` and `double` are numbers in an Opaque.
   * - `signed` is an Integer64, whose type is given as Counter64.
   * - `arcs` is the index of a table whose MIB gives it none.
   */
  readonly form?:
    | "text"
    | "mac"
    | "date"
    | "boolean"
    | "inetAddress"
    | "networkAddress"
    | "bareInetAddress"
    | "float"
    | "double"
    | "signed"
    | "arcs";
  /** The number of a DISPLAY-HINT such as `d-2`: managers divide by ten to this power. */
  readonly decimals?: number;
  /** Of a scalar: its `oid` is the whole instance, with no `.0` to add. */
  readonly isInstance?: boolean;
  /** For the form `inetAddress`: the name of the InetAddressType object beside it. */
  readonly addressType?: string;
  /** A textual convention that has rules of its own, which the engine carries out. */
  readonly role?: "RowStatus" | "EntryStatus" | "StorageType" | "TestAndIncr";
  /** Its values are sysUpTime readings, not durations. */
  readonly isTimeStamp?: boolean;
  /** The values that an integer may take. */
  readonly range?: readonly Bounds[];
  /** The lengths that a string may have, in octets. */
  readonly size?: readonly Bounds[];
  /** An enumeration's values, or the bit numbers of BITS. The form `boolean` has `true` and `false`. */
  readonly labels?: Readonly<Record<string, number>>;
  /**
   * DEFVAL: a number, an enumeration's label, the labels of BITS, a dotted OID or IpAddress, or a
   * string's content as text or as octets.
   */
  readonly defval?: number | string | readonly string[] | readonly number[];
}

/** An INDEX clause. A table that AUGMENTS another has that table's. */
export interface IndexDescriptor {
  /** The names of objects in this module, or in its `imported`. */
  readonly index: readonly string[];
  /** Whether the last of them is IMPLIED. */
  readonly implied?: boolean;
}

export interface TableDescriptor extends IndexDescriptor {
  readonly oid: string;
  /** The name of the row's OBJECT-TYPE. */
  readonly entry: string;
  /** The name of the table that this one AUGMENTS. */
  readonly augments?: string;
  readonly columns: Readonly<Record<string, ObjectDescriptor>>;
}

/** One of a notification's OBJECTS or VARIABLES. A column has its table's index; a scalar has none. */
export interface NotificationObject extends Partial<IndexDescriptor> {
  readonly name: string;
}

export interface NotificationDescriptor {
  /** The value of snmpTrapOID. A TRAP-TYPE has the one that RFC 3584 section 3.1 gives it. */
  readonly oid: string;
  readonly objects: readonly NotificationObject[];
}

/**
 * A MIB module, as `mibwright generate` writes it. The type arguments give the names and types of
 * its objects, of its notifications' values, and of its other nodes.
 */
export interface Mib<Objects = unknown, Notifications = unknown, Node extends string = never> {
  /** The version of this layout. */
  readonly format: 1;
  readonly name: string;
  /** The OID of the MODULE-IDENTITY; in SMIv1, the deepest node that holds all of its objects. */
  readonly oid?: string;
  /** The OIDs of the identity, and of OBJECT IDENTIFIER and OBJECT-IDENTITY definitions. */
  readonly nodes: Readonly<Record<Node, string>>;
  readonly scalars: Readonly<Record<string, ObjectDescriptor>>;
  readonly tables: Readonly<Record<string, TableDescriptor>>;
  readonly notifications: Readonly<Record<string, NotificationDescriptor>>;
  /** Objects of other modules that this one's indexes and notifications name. */
  readonly imported?: Readonly<Record<string, ObjectDescriptor>>;
  /** Never present: it carries the type arguments. */
  readonly types?: { readonly objects: Objects; readonly notifications: Notifications };
}

/** In generated types: a scalar that managers only read. */
export interface ReadOnly<Value> {
  readonly kind: "read-only";
  readonly value: Value;
}

/** In generated types: a scalar that managers may write. */
export interface ReadWrite<Value> {
  readonly kind: "read-write";
  readonly value: Value;
}

/** In generated types: a scalar that managers may write, but never read. */
export interface WriteOnly<Value> {
  readonly kind: "write-only";
  readonly value: Value;
}

/** In generated types: a table, with the names of its index columns and of its writable columns. */
export interface Table<Row, Index extends keyof Row, Writable extends keyof Row = never> {
  readonly kind: "table";
  readonly row: Row;
  readonly index: Index;
  readonly writable: Writable;
}
