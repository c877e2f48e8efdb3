// What a program may hand to `serveValues`, as types. `schemas.ts` checks the same at run time.
import type { Requester } from "../../../agent/base/requester.js";
import type { Persistence } from "../../../agent/handlers/data/handlers.js";

/** A number is a gauge, a string is text, and a boolean is a TruthValue. The last two are absent. */
export type PlainValue = number | bigint | string | boolean | Date | null | undefined;
type Getter<Result> = () => Result | PromiseLike<Result>;

/** The program's form of a value, by its `type`. */
export interface ValueForms {
  gauge: number;
  counter: number | bigint;
  text: string;
  boolean: boolean;
  date: Date;
  /** In milliseconds. It travels as TimeTicks. */
  duration: number;
  /** IPv4 only. */
  ipAddress: string;
  /** IPv4 or IPv6. */
  inetAddress: string;
}

/** What the MIB says about a value, a column or an event's field. */
export interface ValueDetails {
  /** By default that of the first value. */
  readonly type?: keyof ValueForms;
  /** Makes it an enumeration of these strings. */
  readonly labels?: readonly string[];
  readonly description?: string;
  /** How many decimal places a number keeps, from 0 to 9. By default the first value decides. */
  readonly decimals?: number;
  /** Of a number, such as `seconds`. */
  readonly units?: string;
  /** The least value of a gauge. */
  readonly min?: number;
  /** The greatest value of a gauge. */
  readonly max?: number;
}

/** The functions that take a value which a manager writes. */
export interface WriteHandlers<Value> {
  /** Makes a value that has `get` writable. */
  set?(value: Value, requester: Requester): unknown;
  /** Refuses a value by throwing an `SnmpError`, before anything is written. */
  validate?(value: Value, requester: Requester): unknown;
  /** Called if a later part of the request fails. By default `set` gets the old value. */
  undo?(value: Value, requester: Requester): unknown;
}

/** A value that the program keeps. */
export interface LiveValue extends ValueDetails, WriteHandlers<never> {
  readonly get: Getter<PlainValue>;
}

/** A value that the agent keeps. With the agent's `state`, what managers write survives a restart. */
export interface KeptValue extends ValueDetails, Pick<WriteHandlers<never>, "validate"> {
  readonly value: PlainValue;
  readonly writable?: boolean;
  /** As for `serve`. */
  readonly persist?: Persistence;
}

/** Rows of plain objects, served as one SNMP table. */
export interface ValueTable {
  /** The keys that tell the rows apart. */
  readonly index: string | readonly string[];
  readonly rows: Iterable<object> | Getter<Iterable<object>>;
  readonly description?: string;
  /** The keys to serve. By default those that the rows have when the table is first recorded. */
  readonly columns?: Readonly<Record<string, ValueDetails>>;
}

/** A service's values, settings and tables, by name. */
export type Values = Readonly<
  Record<string, PlainValue | Getter<PlainValue> | LiveValue | KeptValue | ValueTable>
>;

/** `10` gives `number`: a value may become any other of its kind. */
type Widened<Value> = Value extends string
  ? string
  : Value extends number
    ? number
    : Value extends boolean
      ? boolean
      : Value;

/** The program's form of a declared value or field. */
export type FormOf<Declared> = Declared extends keyof ValueForms
  ? ValueForms[Declared]
  : Declared extends { labels: readonly (infer Label)[] }
    ? Label
    : Declared extends { type: infer Type extends keyof ValueForms }
      ? ValueForms[Type]
      : Declared extends { value: infer Value extends NonNullable<PlainValue> }
        ? Widened<Value>
        : Declared extends { get: () => infer Result }
          ? Widened<NonNullable<Awaited<Result>>>
          : number;

/** A function that gives any string is accepted for an enumeration, and checked at run time. */
type Enumerated<Given, Label> = {
  get: Getter<
    | (Given extends { get: () => infer Result }
        ? string extends Awaited<Result>
          ? string
          : Label
        : Label)
    | null
    | undefined
  >;
  value: Label | null | undefined;
};

/** What a key of a value's long form may hold. A misspelt key may hold nothing. */
type Allowed<Given, Key> = [Given, Key] extends [
  { labels: readonly (infer Label)[] },
  "get" | "value",
]
  ? Enumerated<Given, Label>[Key & ("get" | "value")]
  : Key extends keyof (LiveValue & KeptValue & ValueTable)
    ? (LiveValue & KeptValue & ValueTable)[Key]
    : never;

/**
 * Infers a declaration, and gives each `set`, `validate` and `undo` the type of its own value.
 * TypeScript 5.4 finds that type only if neither mapped type here is part of an intersection.
 * The test for no keys keeps a function from passing as an empty object.
 */
export type TypedValues<Declared> = {
  readonly [Name in keyof Declared]:
    | PlainValue
    | Getter<PlainValue>
    | ([keyof Declared[Name]] extends [never]
        ? never
        : {
            readonly [Key in keyof Declared[Name]]: Key extends keyof WriteHandlers<unknown>
              ? (value: FormOf<Declared[Name]>, requester: Requester) => unknown
              : Declared[Name][Key] & NoInfer<Allowed<Declared[Name], Key>>;
          });
};

/** A notification of something that happened. */
export interface EventDeclaration {
  readonly description?: string;
  /** What it carries: for each field a type, or the details of a value. */
  readonly fields?: Readonly<Record<string, keyof ValueForms | ValueDetails>>;
}

/** A service's events, by name. */
export type EventDeclarations = Readonly<Record<string, EventDeclaration>>;
