// The types of a value: the forms that a program may give, and the exact form that it gets back.
import type { Raw } from "../values/raw.js";

/** A value as the agent hands it to the program: of several accepted forms, always the exact one. */
export type Exact<Value> = unknown extends Value
  ? Value
  : bigint extends Value
    ? Exclude<Value, number>
    : Uint8Array extends Value
      ? number extends Value // A Float, in bindings that an earlier release generated.
        ? number
        : Exclude<Value, string>
      : Value;

/** A row as the agent hands it to the program. */
export type ExactRow<Row> = { readonly [Column in keyof Row]: Exact<Row[Column]> };

/** A value as the program may give it: also as database drivers have it, or `raw`. */
export type Given<Value> =
  Value | Raw | (number extends Value ? bigint : never) | (bigint extends Value ? string : never);

/**
 * Every JavaScript object inherits `constructor`. Handlers that omit a MIB object with such a name
 * must still compile.
 */
export type Inherited<Name> = Name extends keyof typeof Object.prototype
  ? (typeof Object.prototype)[Name]
  : never;

/** A row, an index or a notification's values. What may be left out may be `null`. */
export type GivenRow<Row> = {
  [Column in keyof Row]:
    Given<Row[Column]> | (undefined extends Row[Column] ? null | Inherited<Column> : never);
};
