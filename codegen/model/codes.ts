// Every diagnostic's code and severity. The codes are libsmi's where it has one.
// docs/reference/lint-codes.md is generated from the comments.

const ERRORS = [
  // Files and modules
  /** The file cannot be read, or is larger than the limit. */
  "module-not-readable",
  /** The file has no `NAME DEFINITIONS ::= BEGIN`. */
  "module-unknown-format",
  /** An imported module is not on the search path. */
  "module-not-found",
  /** The module has no `END`. Repair: It ends with the file, or at the next module. */
  "module-end-missing",
  /** The module has too many errors, so not all are listed. */
  "too-many-diagnostics",
  // Text
  /**
   * Unexpected text, or a missing bracket. Repair: It is skipped, up to the next item, clause or
   * definition.
   */
  "syntax",
  /**
   * A malformed `::=`, comment or hex string, or a typeset dash, quote or name. Repair: Read as it
   * was intended.
   */
  "lexical",
  /** A document's page footer and header. Repair: Skipped. */
  "page-break",
  /** A stray, missing or curly quote. Repair: The string ends where the next clause starts. */
  "string-quote",
  /** A comma is missing or extra. Repair: Added or ignored. */
  "comma",
  /** A semicolon is missing or extra. Repair: Added or ignored. */
  "semicolon",
  /** A keyword in the wrong case, or misspelt. Repair: Read as it was intended. */
  "keyword-spelling",
  /**
   * A required clause is missing. Repair: Access defaults to read-only; with no `SYNTAX` the object
   * is left out.
   */
  "clause-missing",
  /** Clauses are out of order. Repair: Accepted. */
  "clause-order",
  /**
   * A clause appears twice. Repair: The first is kept; with three or more, two definitions have
   * been merged by mistake and get no OID.
   */
  "clause-repeated",
  /** A `DESCRIPTION`, which SMIv2 requires, is missing. Repair: Accepted. */
  "description-missing",
  /** Types nest or derive deeper than the limit. Repair: The type is unknown. */
  "nesting-too-deep",
  /** More ranges or index elements than the limit. Repair: The list is ignored. */
  "list-too-long",
  /** A binary string is not whole octets. Repair: Padded with zeros. */
  "stringlength-binary",
  /** A hex string has an odd number of digits. Repair: Padded with a zero. */
  "stringlength-hexadecimal",
  // Imports
  /**
   * A name cannot be imported from that module. Repair: Imported from the module that defines it.
   */
  "import-failed",
  /** A name is used, but not imported. Repair: Imported from the module that defines it. */
  "import-missing",
  /** A macro such as `OBJECT-TYPE` is not imported. Repair: Accepted. */
  "macro-not-imported",
  /** A type such as `Counter32` is not imported. Repair: Imported from the SMI. */
  "basetype-not-imported",
  // Names
  /**
   * A name starts in the wrong case: objects and labels need lower case, types and modules upper
   * case. Repair: Kept as written.
   */
  "bad-identifier-case",
  /** A name contains `_`. Repair: Kept as written. */
  "underscore-in-identifier",
  /** A name ends in `-`. Repair: Kept as written. */
  "hyphen-end",
  /** A name starts with a digit, or contains illegal characters. Repair: Kept as written. */
  "identifier-illegal",
  /**
   * A reference differs from one name in case, hyphens or underscores, or an index is like one of
   * its row's columns. Repair: That name is used.
   */
  "identifier-misspelt",
  /** A name is defined twice. Repair: Both are placed; in bindings the second is `name_2`. */
  "identifier-redefined",
  /** A module's name has more than 64 characters. Repair: Kept as written. */
  "namelength-64-module",
  /** A type's name has more than 64 characters. Repair: Kept as written. */
  "namelength-64-type",
  /** A node's name has more than 64 characters. Repair: Kept as written. */
  "namelength-64-object",
  /** A label has more than 64 characters. Repair: Kept as written. */
  "namelength-64-enumeration",
  /** A bit's name has more than 64 characters. Repair: Kept as written. */
  "namelength-64-bit",
  // OIDs
  /** A name is not defined, or has no OID. */
  "object-identifier-unknown",
  /** An OID is defined in terms of itself. */
  "oid-recursive",
  /**
   * An OID is empty, too long or not one that SNMP can send, or has a bare name inside. Repair: A
   * bare name of the next node is used.
   */
  "oid-illegal",
  /**
   * A word is used in place of a number, as in `{ mib-2 xxx }`. Repair: Read as 0, or as
   * `--placeholder N`, which `generate` requires.
   */
  "oid-placeholder",
  /** Two definitions register one OID. Repair: Bindings keep the first. */
  "oid-registered",
  /** An object's OID ends in 0. Repair: Accepted. */
  "last-subid-zero",
  /** A node is defined under an object. */
  "parent-node",
  /** A scalar is defined under an object. Repair: Both are served. */
  "parent-scalar",
  /** A row is not defined under a table. Repair: A plain node serves as its table. */
  "parent-row",
  /** A column is defined under another module's row. */
  "parent-column",
  /** A table is defined under an object. Repair: Both are served. */
  "parent-table",
  /** A row is not `{ table 1 }`. Repair: Accepted. */
  "row-node-subidentifier-one",
  // Types
  /**
   * A type is not defined. Repair: `STRING`, `Boolean`, `UInteger32`, `Integer64` and their like
   * are read as they were intended, as is an object's name.
   */
  "type-unknown",
  /** A type is defined in terms of itself. */
  "type-recursive",
  /** `BIT STRING`. Repair: Read as `BITS`, or without labels as `OCTET STRING`. */
  "type-not-allowed",
  /**
   * A range on a type that is not an integer. Repair: On a string it is read as `SIZE`, else
   * ignored.
   */
  "range-illegal",
  /** A `SIZE` on a type that is not a string. Repair: Ignored. */
  "size-illegal",
  /**
   * Labels on another type than `INTEGER`, or an empty list. Repair: Kept on any 32-bit integer,
   * else ignored.
   */
  "enum-illegal",
  /** A range on a counter. Repair: Ignored. */
  "counter-range-illegal",
  /**
   * A range or size goes beyond its parent type's. Repair: Limited to what the base type carries;
   * an `INTEGER` may reach 4294967295.
   */
  "range-bounds",
  /** The greater bound comes first. Repair: The bounds are swapped. */
  "range-exchanged",
  /** Ranges overlap. Repair: They are merged. */
  "range-overlap",
  /** `MIN` or `MAX`. Repair: The parent type's bound is used. */
  "range-min-max",
  /**
   * A label's number does not fit the type. Repair: The label is ignored, but in an `INTEGER` it
   * may reach 4294967295.
   */
  "number-range",
  /** A label appears twice. Repair: In bindings the second is `label_N`. */
  "enum-name-redefinition",
  /** A number has two labels. Repair: Both are kept. */
  "enum-number-redefinition",
  /** A bit's name appears twice. Repair: In bindings the second is `name_N`. */
  "bits-name-redefinition",
  /** A bit has two names. Repair: Both are kept. */
  "bits-number-redefinition",
  /** A bit's number is negative. Repair: The bit is ignored. */
  "bits-number-negative",
  /** A bit is beyond the longest string. Repair: The bit is ignored. */
  "bits-number-too-large",
  /** A label is not one of the parent type's. Repair: Accepted. */
  "subtype-enumeration-illegal",
  /** A bit is not one of the parent type's. Repair: Accepted. */
  "subtype-bits-illegal",
  /** A `DISPLAY-HINT` is malformed, or not for this type. Repair: Not applied. */
  "invalid-format",
  // Tables
  /**
   * A table's or row's `SYNTAX` does not name the row's `SEQUENCE`. Repair: Tables, rows and
   * columns are recognized by their OIDs.
   */
  "table-type",
  /** A table has no row. */
  "table-row-missing",
  /**
   * A row has no `INDEX` or `AUGMENTS`. Repair: An `INDEX` on its table is used, or else each row
   * gives an `index`.
   */
  "index-missing",
  /** A row has both `INDEX` and `AUGMENTS`. Repair: `INDEX` is used. */
  "index-and-augments",
  /** An index is a counter or `Opaque`. Repair: Accepted. */
  "index-illegal-basetype",
  /** `IMPLIED` is not last, or is on a value of fixed length. Repair: Ignored. */
  "index-implied-illegal",
  /** An integer index has no range. Repair: Accepted. */
  "index-element-no-range",
  /** A string index has no size. Repair: Accepted. */
  "index-element-no-size",
  /** An index can be negative. Repair: Accepted. */
  "index-element-range-negative",
  /** An index has a negative label. Repair: Accepted. */
  "index-element-enum-negative",
  /** `AUGMENTS` names something that is not a row. */
  "augment-no-row",
  /** The augmented row augments another. Repair: The chain is followed to its `INDEX`. */
  "augment-nested",
  /** A `SEQUENCE` lists something that is not a column. Repair: The column definitions are used. */
  "sequence-no-column",
  /** A column is not in the `SEQUENCE`. Repair: The column definitions are used. */
  "sequence-missing-column",
  /**
   * A column's type differs from that in the `SEQUENCE`. Repair: The column definitions are used.
   */
  "sequence-type-mismatch",
  // DEFVAL
  /** A `DEFVAL` is of the wrong kind, or on a counter. Repair: Ignored. */
  "defval-basetype",
  /** A `DEFVAL` is outside the range or size. Repair: Ignored. */
  "defval-range",
  /** A `DEFVAL` is not one of the labels. Repair: Ignored. */
  "defval-enum",
  // Access and status
  /** `ACCESS` in SMIv2. Repair: Read as `MAX-ACCESS`. */
  "access-in-smiv2",
  /** `MAX-ACCESS` in SMIv1. Repair: Read as `ACCESS`. */
  "maxaccess-in-smiv1",
  /** An access that SMIv1 lacks. Repair: Accepted. */
  "access-invalid-smiv1",
  /** `not-implemented` outside a `VARIATION`. Repair: Served as not-accessible. */
  "access-invalid-smiv2",
  /** `write-only` in SMIv2. Repair: Served as write-only. */
  "access-write-only-smiv2",
  /** A table is accessible. Repair: Ignored. */
  "access-table-illegal",
  /** A row is accessible. Repair: Ignored. */
  "access-row-illegal",
  /** A scalar is read-create. Repair: Served as writable. */
  "scalar-not-creatable",
  /** `current` in SMIv1. Repair: Accepted. */
  "status-invalid-smiv1",
  /** `mandatory` or `optional` in SMIv2. Repair: Accepted. */
  "status-invalid-smiv2",
  // Notifications, groups and compliance
  /** `TRAP-TYPE` in SMIv2. Repair: Accepted. */
  "trap",
  /** A notification carries something that is not a scalar or column. */
  "notification-object-type",
  /** A notification carries a not-accessible object. Repair: Accepted. */
  "notification-object-access",
  /** A group contains a member that is not allowed, or a compliance statement names no group. */
  "group-member-invalid",
  /** An `OBJECT-GROUP` contains a notification. */
  "group-objects-notification",
  /** A `NOTIFICATION-GROUP` contains an object. */
  "group-notifications-object",
  /** A group contains another module's object. */
  "compliance-member-not-local",
  /** A compliance statement refines an object twice. */
  "refinement-exists",
  /** A refined object is in none of the statement's groups. */
  "refinement-not-listed",
  // Identity and revisions
  /** An SMIv2 module has no `MODULE-IDENTITY`. Repair: Accepted. */
  "module-identity-missing",
  /** A module has more than one `MODULE-IDENTITY`. Repair: The first is the identity. */
  "module-identity-multiple",
  /** The `MODULE-IDENTITY` is not the first definition. Repair: Accepted. */
  "module-identity-not-first",
  /** A date is not a real `YYYYMMDDHHMMZ`. */
  "date-value",
  /** `LAST-UPDATED` has no `REVISION`. */
  "revision-missing",
  /** A revision is later than `LAST-UPDATED`. */
  "revision-after-update",
  /** Revisions are not newest first. */
  "revision-not-descending",
] as const;

const WARNINGS = [
  /** Two files contain the same module. Repair: One is used. */
  "module-already-loaded",
  /**
   * The file has bytes that are not UTF-8. Repair: Read as `U+FFFD`, or as a space or quote between
   * tokens.
   */
  "code-page",
  /**
   * A second `--` ends a comment, and prose or an odd dash follows. Repair: The rest of the line is
   * a comment.
   */
  "comment-terminates",
  /** An import is never used. */
  "import-unused",
  /** Two names differ only in case. */
  "identifier-case-match",
  /** A name that every JavaScript object has, such as `constructor`. Repair: Kept as written. */
  "identifier-inherited",
  /** An SMIv2 label contains `-`. */
  "hyphen-in-label",
  /** An SMIv2 name contains `-`. */
  "hyphen-in-object",
  /** An `OBJECT IDENTIFIER` repeats another definition's OID. */
  "oid-reuse",
  /** An SMIv1 enumeration has the value 0. */
  "enum-zero",
  /** A textual convention derives from another. */
  "textual-convention-nested",
  /** A current object has a deprecated type. */
  "type-status-deprecated",
  /** An object that is not obsolete has an obsolete type. */
  "type-status-obsolete",
  /**
   * An `InetAddress` has no `InetAddressType` beside it. Repair: It is octets, and takes an address
   * as text.
   */
  "inetaddress-inetaddresstype",
  /** An index can make an OID of more than 128 numbers. */
  "index-exceeds-too-large",
  /** An SMIv2 row's own index is readable. */
  "index-element-accessible",
  /** An index is not a column. */
  "index-element-not-column",
  /** A `SEQUENCE` is not in OID order. */
  "sequence-order",
  /** A counter is writable, or not accessible. */
  "access-counter-illegal",
  /** A `RowStatus` is not read-create. */
  "rowstatus-access",
  /** A `RowStatus` defaults to an action. */
  "rowstatus-default",
  /** A notification's OID has no 0 before its last number. */
  "notification-not-reversible",
  /** A notification names an object twice. Repair: `notify` takes the second as `name_2`. */
  "notification-object-repeated",
  /** An object or notification is in no group. */
  "group-membership",
  /** No compliance statement names a group. */
  "group-unref",
  /** A compliance statement names a group twice. */
  "optional-group-exists",
  /** A group has a member that is deprecated or obsolete, and the group is not. */
  "group-object-status",
  /** A compliance statement names a deprecated or obsolete group, and is not so itself. */
  "compliance-group-status",
  /** A two-digit year means 19xx, and is before 1990. */
  "date-year-2digits",
] as const;

export type Code = (typeof ERRORS)[number] | (typeof WARNINGS)[number];

export type Severity = "error" | "warning";

export const SEVERITIES: ReadonlyMap<string, Severity> = new Map([
  ...ERRORS.map((code) => [code, "error"] as const),
  ...WARNINGS.map((code) => [code, "warning"] as const),
]);
