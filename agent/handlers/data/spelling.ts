// Catches a misspelt column at compile time. TypeScript checks for unknown keys only in a literal,
// not in rows that `map` makes. A row may have extra keys, so only one that resembles a column is a
// typo.
import type { Row } from "../values/codec.js";
import type { CursorTable, Getter, Handlers, ListedTable, LiveScalar } from "./handlers.js";

type Rows<Key extends PropertyKey> = Iterable<Record<Key, unknown>>;
type Lister<Key extends PropertyKey> = (...args: never[]) => Rows<Key> | PromiseLike<Rows<Key>>;

/** Lets the compiler infer the keys of all rows. It does not widen the accepted type. */
type KeysFrom<Key extends PropertyKey> = Key extends PropertyKey ? never : Tables<Key>;

interface Tables<Key extends PropertyKey> {
  [name: string]:
    Rows<Key> | Lister<Key> | { rows?: Rows<Key> | Lister<Key>; cursor?: Lister<Key> };
}

/** A scalar's string or Uint8Array is iterable too, so these keys are inferred by mistake. */
type NoRowKey = keyof string | keyof number;

type ColumnOf<Object> = Object extends { row: infer Columns } ? keyof Columns & string : never;

/** True if the edit distance of two words is at most the length of the tuple `Edits`. */
type IsNear<A, B, Edits> = A extends B
  ? true
  : [A, B] extends [`${infer A1}${infer ARest}`, `${infer B1}${infer BRest}`]
    ? A1 extends B1
      ? IsNear<ARest, BRest, Edits>
      : Edits extends [unknown, ...infer Left]
        ? | IsNear<ARest, BRest, Left>
          | IsNear<A, BRest, Left>
          | IsNear<ARest, B, Left>
          | (A extends `${A1}${B1}${infer Rest}` ? IsNear<`${B1}${A1}${Rest}`, B, Left> : never)
        : never
    : Edits extends [unknown, ...infer Left]
      ? `${A & string}${B & string}` extends `${string}${infer Rest}`
        ? IsNear<Rest, "", Left>
        : never
      : never;

type Tail<Word> = Word extends `${string}${infer Rest}` ? Rest : "";

/** Keys of fewer than five letters, such as `id`, are not checked: they resemble too many names. */
type Typo<Key, Column> = Key extends (Tail<Tail<Tail<Tail<Key>>>> extends "" ? never : string)
  ? Column extends string
    ? [IsNear<Lowercase<Key>, Lowercase<Column>, [1, 2]>] extends [never]
      ? never
      : `there is no column ${Key}; did you mean ${Column}?`
    : never
  : never;

type Typos<Objects, Key, All = Key> = Key extends
  NoRowKey | keyof Objects | ColumnOf<Objects[keyof Objects]>
  ? never
  : Typo<Key, Exclude<ColumnOf<Objects[keyof Objects]>, All>>;

/** Types the parameters of handlers whose descriptor was loaded at run time. */
type Untyped<Objects> = unknown extends Objects
  ? Record<
      string,
      Getter<unknown> | Partial<LiveScalar<unknown> & ListedTable<Row> & CursorTable<Row, string>>
    >
  : never;

/** The handlers of a module, or a compile error if a key of their rows is a typo. */
export type SpellChecked<Objects, Key extends PropertyKey> =
  | KeysFrom<Key>
  | Untyped<Objects>
  | (Handlers<Objects> &
      ([Typos<Objects, Key>] extends [never]
        ? unknown
        : Record<Typos<Objects, NoInfer<Key>>, never>));
