// Texts that would take a careless compiler quadratic time, or overflow its stack. Each grows with `n`.
import { describeModule, dumpModules, lintModule } from "mibwright/codegen";
import { libraryOf, object, table, wrap } from "./helpers.js";

const each = (n, make) => Array.from({ length: n }, (_, at) => make(at)).join("");
const node = (name, oid) => `${name} OBJECT IDENTIFIER ::= { ${oid} }\n`;

export const HARD_INPUTS = {
  "comments on one line": (n) => wrap("-- a -- , ".repeat(4 * n)),
  "comments that end in a dash, before an unusual OID": (n) =>
    wrap(
      each(
        n / 50,
        (at) => `a${at} OBJECT IDENTIFIER\n${"-- x - \n".repeat(50)}::= { top 1 ${at} }\n`,
      ),
    ),
  dashes: (n) => wrap("-".repeat(40 * n)),
  "stray quotes": (n) => wrap('" x '.repeat(8 * n)),
  "unclosed strings": (n) => wrap("a OBJECT-TYPE DESCRIPTION “x ::= { top 1 }\n".repeat(n)),
  apostrophes: (n) => wrap("'0 ".repeat(8 * n)),
  "blanks after a string": (n) => wrap(`"a"${" \n".repeat(20 * n)}? "b${"\n".repeat(20 * n)}" ?`),
  brackets: (n) => wrap(`T ::= INTEGER ${"(".repeat(8 * n)} U ::= ${"CHOICE { a ".repeat(n)}`),
  "one long number and word": (n) =>
    wrap(object("a".repeat(20 * n), `INTEGER (${"9".repeat(20 * n)})`, "top 1")),
  "false headers": (n) => "-- DEFINITIONS ::= ".repeat(n),
  "headers with no name": (n) => "; DEFINITIONS ::= ".repeat(n),
  "headers with no BEGIN": (n) => "A DEFINITIONS = x\n".repeat(n),
  "modules with no END": (n) => each(n / 2, (at) => `M${at} DEFINITIONS ::= BEGIN\n`),
  "one module many times": (n) =>
    "M DEFINITIONS ::= BEGIN a OBJECT IDENTIFIER ::= { iso 3 } END\n".repeat(n / 2),
  "stray bytes": (n) =>
    wrap("DESCRIPTION \uFFFDx \uFFFD\uFFFD a\uFFFDb ".repeat(2 * n) + "\uFFFD".repeat(20 * n)),
  "page breaks": (n) => wrap("x   [Page 1]\n\n".repeat(2 * n)),
  "a chain of aliases, backwards": (n) =>
    wrap(each(n, (at) => node(`a${at}`, `a${at + 1}`)) + node(`a${n}`, "top 1")),
  "a long cycle": (n) => wrap(each(n, (at) => node(`a${at}`, `a${(at + 1) % n} 1`))),
  "a chain of types": (n) => wrap(each(n, (at) => `T${at} ::= T${at + 1}\n`)),
  "unknown names": (n) => wrap(each(n, (at) => node(`a${at}`, `b${at} 1`))),
  "one name many times": (n) => wrap(each(n, (at) => object("a", "INTEGER", `top ${at}`))),
  "a chain of AUGMENTS": (n) =>
    wrap(each(n / 4, (at) => object(`r${at}`, "E", `top ${at} 1`, `AUGMENTS { r${at + 1} }`))),
  "a wide table": (n) =>
    wrap(table("INDEX { c0 }", ...Array.from({ length: n }, (_, at) => [`c${at}`, "INTEGER"]))),
  "a long enumeration": (n) =>
    wrap(object("a", `INTEGER { ${each(2 * n, (at) => `l${at}(${at}) `)} }`, "top 1")),
  "a chain of modules": (n) =>
    each(
      n / 4,
      (at) =>
        `M${at} DEFINITIONS ::= BEGIN IMPORTS a${at + 1} FROM M${at + 1} x FROM GONE${at}; ${node(`a${at}`, `a${at + 1}`)} END\n`,
    ),
};

/** Takes a text through every stage, and returns how many definitions and findings came of it. */
export function compileWholly(text) {
  const { requested, unreadable } = libraryOf(text);
  let results = unreadable.length;
  for (const module of requested)
    results +=
      lintModule(module).length + describeModule(module).definitions.size + module.nodes.length;
  for (const format of ["tree", "json", "smiv2"]) dumpModules(requested, format);
  return results;
}
