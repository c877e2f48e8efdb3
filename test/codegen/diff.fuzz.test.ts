// libsmi's smidiff is the oracle: whatever it reports about a mutated module, we report too.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { diffModules } from "mibwright/codegen";
import { needs, shared } from "../support/environment.js";
import { FUZZ_SCALE, randomSource } from "../support/fuzz.js";
import { run } from "../support/processes.js";
import { folderWith, moduleOf, SHOP } from "./helpers.js";

/** Each edits one place at random, and keeps the module well-formed. */
const MUTATIONS = [
  [/STATUS\s+current/g, "STATUS deprecated"],
  [/STATUS\s+deprecated/g, "STATUS current"],
  [/MAX-ACCESS\s+read-only/g, "MAX-ACCESS read-write"],
  [/MAX-ACCESS\s+read-(?:write|create)/g, "MAX-ACCESS read-only"],
  [/DESCRIPTION\s+"/g, "$&More. "],
  [/(?:REFERENCE|ORGANIZATION|CONTACT-INFO|UNITS)\s+"/g, "$&x"],
  [/UNITS\s+"[^"]*"/g, ""],
  [/(?<=SYNTAX\s+Counter32\s+)MAX-ACCESS/g, 'UNITS "things" $&'],
  [/DISPLAY-HINT\s+"[^"]*"/g, ""],
  [/DISPLAY-HINT\s+"d[^"]*"/g, 'DISPLAY-HINT "x"'],
  [/(?<=SYNTAX\s+)Counter(?:32|64)/g, "Integer32"],
  [/(?<=SYNTAX\s+)(?:Integer32|Unsigned32)(?=\s+[A-Z])/g, "$& (1..9)"],
  [/(?<=SYNTAX\s+)DisplayString/g, "OCTET STRING"],
  [/(?<=SYNTAX\s+)TruthValue/g, "INTEGER { true(1), false(2) }"],
  [/(?<=SYNTAX\s+[\w ]+)\(SIZE\s*\([^)]*\)\)/g, ""],
  [/(?<=SYNTAX\s+[\w (]+\d\.\.\d)\d+/g, ""],
  [/(?<=(?:INTEGER|BITS)\s*\{\s*)\w+/g, "renamed"],
  [/(?<=(?:INTEGER|BITS)\s*\{\s*)\w+\(\d+\),/g, ""],
  [/(?<=(?:INTEGER|BITS)\s*\{[^}]*\d\))\s*\}/g, ", added(777) }"],
  [/DEFVAL\s+\{[^{}]*\}/g, ""],
  [/(?<=DEFVAL\s+\{\s*)\d+/g, "7"],
  [/(?<=(?:OBJECTS|NOTIFICATIONS|INDEX|GROUPS)\s+\{\s*)\w+,/g, ""],
  [/(?<=(?:OBJECTS|INDEX)\s+\{\s*)(\w+),\s*(\w+)/g, "$2, $1"],
  [/IMPLIED /g, ""],
  [/(?<=::=\s*\{\s*\w+ )\d+(?=\s*\})/g, "9$&"],
  [/^\s+(?:GROUP|REVISION)\s+\S+\s+DESCRIPTION\s+"[^"]*"/gm, ""],
  [/^\s+OBJECT\s+[a-z]\w+\s+MIN-ACCESS\s+\S+\s+DESCRIPTION\s+"[^"]*"/gm, ""],
  [/^\w+ MODULE-COMPLIANCE[^]*?::=\s*\{[^}]*\}/gm, ""],
  [/^END/gm, "Spare ::= OCTET STRING\nEND"],
];

/**
 * Our aspects for each kind of smidiff's messages, by the start of its name. Where an object gets
 * another type or restriction, smidiff also compares the status and prose of the two types.
 */
const ASPECTS = {
  "type-added": ["added"],
  "type-removed": ["removed"],
  "node-added": ["added", "oid"],
  "node-removed": ["removed", "oid"],
  basetype: ["type"],
  "to-implicit": ["type", "size", "range"],
  "from-implicit": ["type", "size", "range"],
  "type-is": ["type"],
  status: ["status", "type", "size", "range"],
  description: ["description", "header", "type", "size", "range"],
  "ref-": ["reference", "type", "size", "range"],
  format: ["display-hint", "type", "size", "range"],
  units: ["units"],
  access: ["access"],
  range: ["range", "size", "type"],
  named: ["enumeration", "type", "requirements"],
  defval: ["default", "type", "enumeration"],
  organization: ["header"],
  contact: ["header"],
  revision: ["revision"],
  member: ["members"],
  object: ["objects"],
  index: ["index"],
  mandatory: ["requirements"],
  option: ["requirements"],
  refinement: ["requirements"],
};

/** These only add detail to the message before them. */
const DETAILS = /^(previous-definition|type-based-on|decl-changed)$/;

function mutated(text, random) {
  for (;;) {
    const [pattern, replacement] = MUTATIONS[random(MUTATIONS.length)];
    const places = [...text.matchAll(pattern)];
    if (places.length === 0) continue;
    const sticky = new RegExp(pattern.source, "ym");
    sticky.lastIndex = places[random(places.length)].index;
    return text.replace(sticky, replacement);
  }
}

async function smidiff(old, now) {
  const folder = folderWith({ old, now });
  const args = ["-c", "/dev/null", "-l", "9", "-m", join(folder, "old"), join(folder, "now")];
  const { stdout } = await run("smidiff", args, { env: { SMIPATH: shared("mibs", "standard") } });
  const messages = Array.from(stdout.matchAll(/\{([\w-]+)\} (.*)/g), ([, code, text]) => ({
    code,
    text,
  }));
  return messages.filter(({ code }) => !DETAILS.test(code));
}

describe("diff beside smidiff", () => {
  needs("smidiff", "shared");

  for (const name of ["SHOP-MIB", "IF-MIB", "SNMP-TARGET-MIB", "DISMAN-SCHEDULE-MIB"]) {
    it(`finds all that it finds in mutants of ${name}`, async () => {
      const text =
        name === "SHOP-MIB"
          ? SHOP
          : readFileSync(shared("mibs", "standard", `${name}.txt`), "utf8");
      const random = randomSource(name.length);
      let compared = 0;
      for (let round = 0; round < 25 * FUZZ_SCALE; round++) {
        const pair = random(2) ? [text, mutated(text, random)] : [mutated(text, random), text];
        const ours = diffModules(...pair.map((each) => moduleOf(each))).filter(
          ({ message }) => !message.includes("LAST-UPDATED"),
        );
        for (const { code, text: message } of await smidiff(...pair)) {
          const [, aspects = []] =
            Object.entries(ASPECTS).find(([start]) => code.startsWith(start)) ?? [];
          const names = Array.from(message.matchAll(/`([^']*)'/g), ([, word]) => word);
          const isFound = ours.some(
            (change) =>
              aspects.includes(change.aspect) &&
              (change.name === name ||
                (names.includes(name) && change.aspect === "description") ||
                names.length === 0 ||
                /implicit type$/.test(message) ||
                names.some((word) => word === change.name || change.message.includes(word))),
          );
          // smidiff pairs by OID, so it reports a moved object again wherever that is used.
          const isMove = ours.some(
            (change) =>
              change.aspect === "oid" && (names.includes(change.name) || code === "index-changed"),
          );
          const listed = ours.map((change) => `\n${change.name}: ${change.message}`).join("");
          expect(isFound || isMove, `{${code}} ${message} in${listed}`).to.equal(true);
          compared++;
        }
      }
      expect(compared).to.be.above(15);
    });
  }
});
