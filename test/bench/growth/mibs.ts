import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { diffModules, exportModules, generateBindings, loadMibs } from "mibwright/codegen";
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

const sourceOf = (text) => ({ path: "one.mib", text });

const exportCase = (to, size, count, sourcesOf) => ({
  name: `MIB export to ${to}: ${size}`,
  count,
  prepare(count) {
    const library = loadMibs(sourcesOf(count));
    return () => assert.ok(exportModules(library, { to }).text.length > count);
  },
});

const trap = (name, parent, arc) =>
  `${name}Trap NOTIFICATION-TYPE OBJECTS { ${name} } STATUS current DESCRIPTION "" ::= { ${parent} 0 ${arc} }\n`;

/** Each object has a notification, so that every target has something to export. */
function sourceWithTraps(number, objects) {
  const traps = many(objects, (at) => trap(`m${number}v${at}`, `m${number}`, at + 1)).join("");
  return { path: `${number}.mib`, text: moduleText(number, objects).replace("END", `${traps}END`) };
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
      const source = sourceOf(moduleText(0, count));
      return () =>
        assert.ok(generateBindings(loadMibs(source).requested[0]).files[0].text.length > count);
    },
  },
  {
    name: "MIB diff: objects that are renamed and changed",
    count: 1000,
    prepare(count) {
      const text = moduleText(0, count);
      const changed = text.replaceAll("m0v", "m0w").replaceAll("read-only", "read-write");
      const [old, now] = [text, changed].map((each) => loadMibs(sourceOf(each)).requested[0]);
      return () => assert.ok(diffModules(old, now).length >= count);
    },
  },
  ...["zabbix", "snmp-exporter", "snmptt"].flatMap((to) => [
    exportCase(to, "objects of one module", 500, (count) => sourceWithTraps(0, count)),
    exportCase(to, "modules", 100, (count) => many(count, (at) => sourceWithTraps(at, 3))),
  ]),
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
