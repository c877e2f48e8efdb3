/** Each macro's clauses in their proper order. One that ends in `!` is required. */
const GRAMMAR = {
  "MODULE-IDENTITY": "LAST-UPDATED! ORGANIZATION! CONTACT-INFO! DESCRIPTION! REVISION",
  "OBJECT-IDENTITY": "STATUS! DESCRIPTION! REFERENCE",
  "OBJECT-TYPE": "SYNTAX! UNITS MAX-ACCESS! STATUS! DESCRIPTION REFERENCE INDEX AUGMENTS DEFVAL",
  "NOTIFICATION-TYPE": "OBJECTS STATUS! DESCRIPTION! REFERENCE",
  "TRAP-TYPE": "ENTERPRISE! OBJECTS DESCRIPTION REFERENCE",
  "TEXTUAL-CONVENTION": "DISPLAY-HINT STATUS! DESCRIPTION! REFERENCE SYNTAX!",
  "OBJECT-GROUP": "OBJECTS! STATUS! DESCRIPTION! REFERENCE",
  "NOTIFICATION-GROUP": "OBJECTS! STATUS! DESCRIPTION! REFERENCE",
  "MODULE-COMPLIANCE": "STATUS! DESCRIPTION! REFERENCE MODULE!",
  "AGENT-CAPABILITIES": "PRODUCT-RELEASE! STATUS! DESCRIPTION! REFERENCE SUPPORTS",
};

export interface Grammar {
  /** Each clause's place in the order. */
  ranks: ReadonlyMap<string, number>;
  required: readonly string[];
}

export const MACROS: ReadonlyMap<string, Grammar> = new Map(
  Object.entries(GRAMMAR).map(([macro, text]) => {
    const words = text.split(" ");
    const bare = (word: string) => word.replace("!", "");
    const ranks = new Map(words.map((word, rank) => [bare(word), rank]));
    return [macro, { ranks, required: words.filter((word) => word.endsWith("!")).map(bare) }];
  }),
);

/** Keywords that fill the same clause as another. */
export const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ["ACCESS", "MAX-ACCESS"],
  ["MIN-ACCESS", "MAX-ACCESS"],
  ["VARIABLES", "OBJECTS"],
  ["NOTIFICATIONS", "OBJECTS"],
  ["MANDATORY-GROUPS", "OBJECTS"],
  ["INCLUDES", "OBJECTS"],
  ["CREATION-REQUIRES", "OBJECTS"],
]);

/** The keywords that start a part with clauses of its own, and the macro that has such parts. */
export const PARTS: ReadonlyMap<string, string> = new Map([
  ["REVISION", "MODULE-IDENTITY"],
  ["MODULE", "MODULE-COMPLIANCE"],
  ["GROUP", "MODULE-COMPLIANCE"],
  ["OBJECT", "MODULE-COMPLIANCE"],
  ["SUPPORTS", "AGENT-CAPABILITIES"],
  ["VARIATION", "AGENT-CAPABILITIES"],
]);

export const CLAUSES: ReadonlySet<string> = new Set([
  ...[...MACROS.values()].flatMap(({ ranks }) => [...ranks.keys()]),
  ...SYNONYMS.keys(),
  ...PARTS.keys(),
  "WRITE-SYNTAX",
]);

/** For regular expressions. */
export const ANY_CLAUSE = `(?:${[...CLAUSES].join("|")})(?![\\w-])`;
export const ANY_MACRO = `(?:${[...MACROS.keys()].join("|")}|OBJECT\\s+IDENTIFIER)`;
