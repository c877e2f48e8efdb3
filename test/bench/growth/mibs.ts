import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { generateBindings, loadMibs } from "mibwright/codegen";
import { scratchFolder } from "../../support/environment.js";
import { many, scattered } from "./agents.js";

const object = (name, parent, arc) =>
  `${name} OBJECT-TYPE SYNTAX Integer32 MAX-ACCESS read-only STATUS current DESCRIPTION "" ::= { ${parent} ${arc} }\n`;

const moduleText = (number, objects) => `M${number}-MIB DEFINITIONS ::= BEGIN
IMPORTS enterprises, Integer32, OBJECT-TYPE FROM SNMPv2-SMI;
m${number} OBJECT IDENTIFIER ::= { enterprises 32473 ${scattered(number)} }
${many(objects, (at) => object(`m${number}v${at}`, `m${number}`, scattered(at))).join("")}
END
`;

/** No file is named after its module. */
function folderOf(count) {
  const folder = scratchFolder();
  many(count, (at) => writeFileSync(join(folder, `${at}.mib`), moduleText(at, 5)));
  return folder;
}

export const MIBS = [
  {
    name: "MIB modules: the files of a folder",
    count: 300,
    prepare(count) {
      const folder = folderOf(count);
      return () => assert.equal(loadMibs(folder).requested.length, count);
    },
  },
  {
    name: "MIB modules: each sought by name",
    count: 300,
    prepare(count) {
      const [names, path] = [many(count, (at) => `M${at}-MIB`), [folderOf(count)]];
      return () => assert.equal(loadMibs(names, { path }).requested.length, count);
    },
  },
  {
    name: "MIB objects of one module, with its bindings",
    count: 1000,
    prepare(count) {
      const source = { path: "one.mib", text: moduleText(0, count) };
      return () =>
        assert.ok(generateBindings(loadMibs(source).requested[0]).files[0].text.length > count);
    },
  },
  {
    name: "MIB file: false headers",
    count: 20_000,
    prepare(count) {
      const path = join(scratchFolder(), "false.mib");
      const headers = ["-- DEFINITIONS ::= ", "; DEFINITIONS ::= ", "A DEFINITIONS = x\n"];
      const text = headers.map((header) => header.repeat(Math.ceil(count / 3))).join("\n");
      writeFileSync(path, `${text}\n${moduleText(0, 1)}`);
      return () => assert.ok(loadMibs(path).requested.some(({ name }) => name === "M0-MIB"));
    },
  },
];
