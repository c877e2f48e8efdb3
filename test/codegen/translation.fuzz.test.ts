// Round trips over the vendors' types: through our own text, and through what net-snmp prints.
import { delimiter } from "node:path";
import { expect } from "chai";
import { compareOids } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import { TAG_OF_TYPE } from "../../agent/handlers/values/base-values.js";
import { loadMibs } from "../../codegen/load/load.js";
import { bitsOf, derivesFrom, effectiveRanges, isInteger } from "../../codegen/model/base-types.js";
import { definitionOf } from "../../codegen/render/definitions.js";
import { hintOf, isTextHint } from "../../codegen/render/hints.js";
import { Translator } from "../../codegen/render/translator.js";
import { saved, snmpwalk, started } from "../simulator/recording/support.js";
import { needs, shared } from "../support/environment.js";
import { FUZZ_SCALE, randomSource } from "../support/fuzz.js";

const VENDORS = ["rfc", "juniper", "extreme", "fortinet", "mikrotik", "vmware", "apc", "net-snmp"];
const folderOf = (vendor) => shared("mibs", "vendor", vendor);
/** Strings that look like another form of value. */
const TRAPS = ["10", "00 ff", "0x10", '""', '"a"', "a\\b", 'a"."b', "STRING: x", " a ", "é", "a.b"];

/** Makes values and indexes. `isTame` leaves out what net-snmp prints with loss. */
function generator(seed, isTame) {
  const random = randomSource(seed);
  const pick = (items) => items[random(items.length)];
  const bytes = (length, from = 0, span = 256) =>
    Buffer.from(Array.from({ length }, () => from + random(span)));
  const letters = (length) => bytes(length, 97, 26);

  function octets(type, isIndex) {
    const [min, max] = pick(effectiveRanges(type, "sizes")).map(Number);
    const any = min + random(Math.min(max - min, isIndex ? 6 : 20) + 1);
    const length = isTame && type.hint === "2x:" ? any - (any % 2) : any;
    if (isTextHint(hintOf(type)) || (isIndex && isTame))
      return isTame || min > 1 || random(2) ? letters(length) : Buffer.from(pick(TRAPS));
    if (derivesFrom(type, "DateAndTime") && isTame)
      return Buffer.of(7, 234, 1 + random(12), 1 + random(28), random(24), 5, 6, 7, 45, 3, 30);
    if (derivesFrom(type, "InetAddress") && random(3)) return bytes(pick([4, 8, 16, 20]));
    if (isTame) return /[at]/.test(type.hint ?? "") ? letters(0) : bytes(length, 128, 128);
    return pick([
      bytes(length),
      letters(length),
      min > 1 ? bytes(length) : Buffer.from(pick(TRAPS)),
    ]);
  }

  function number(type) {
    if (type.labels && (isTame || random(4))) return pick(type.labels).value;
    const [min, max] = pick(effectiveRanges(type, "ranges")).map(BigInt);
    const chosen = pick([min, max, min + (BigInt(random(2 ** 30)) % (max - min + 1n))]);
    return type.base === "Counter64" ? chosen : Number(chosen);
  }

  function value(type) {
    const tag = TAG_OF_TYPE[type.base];
    if (isInteger(type.base)) return { tag, data: number(type) };
    if (tag === Tag.Oid) return { tag, data: [1, 3, 6, 1, 2, 1, 2, 2, 1, random(30), random(99)] };
    if (tag === Tag.IpAddress) return { tag, data: bytes(4) };
    if (tag === Tag.Opaque) return { tag, data: bytes(random(9), 0, 0x9f) };
    return { tag, data: type.base === "Bits" ? bytes(random(4)) : octets(type) };
  }

  function instance({ index, kind }) {
    const arcs = kind === "scalar" ? [0] : [];
    for (const { type, length } of index) {
      let content;
      if (!type?.base) content = [random(9)];
      else if (derivesFrom(type, "InetAddressType")) content = [1 + random(4)];
      else if (isInteger(type.base)) content = [Math.abs(Number(number(type))) % 2 ** 31];
      else if (type.base === "IpAddress") content = [...(length === 5 ? [1] : []), ...bytes(4)];
      else if (type.base === "ObjectIdentifier") content = [1, 3, random(9)];
      else if (type.base === "Bits") content = letters(1);
      else if (derivesFrom(type, "InetAddress") && length === "counted")
        content = (isTame ? letters : bytes)([4, 16, 8, 20][arcs.at(-1) - 1] ?? 0);
      else content = octets(type, true);
      arcs.push(...(length === "counted" ? [content.length] : []), ...content);
    }
    return arcs;
  }
  return { value, instance };
}

/** One object for each kind of type and index that a library has. */
function samplesOf(library) {
  const shapeOf = (type) => [type?.base, type?.parent?.name, type?.name, type?.hint, !type?.labels];
  const isInObject = (node) => !!node && (!!node.type || isInObject(library.parent(node)));
  const samples = new Map();
  for (const node of library.nodes({ kinds: ["scalar", "column"] })) {
    if (!node.type?.base || library.nodeAt(node.oid) !== node) continue;
    // Some vendors' modules overlap, so that one object lies within another.
    if (!library.children(node).next().done || isInObject(library.parent(node))) continue;
    const definition = definitionOf(library, node);
    const index = definition.index.map(({ type, length }) => [type?.base, type?.hint, length]);
    for (const key of [shapeOf(node.type), index].map(String))
      if (!samples.has(key)) samples.set(key, definition);
  }
  return [...new Set(samples.values())];
}

/** BITS are a set, so zero octets at their end mean nothing. */
const comparable = ({ tag, data }, type) =>
  `${tag} ${type.base === "Bits" ? bitsOf(data) : typeof data === "object" ? [...data] : data}`;

describe("translation of the vendors' names and values", () => {
  needs("shared");
  let library, translator, samples;
  before(() => {
    library = loadMibs(VENDORS.map(folderOf), { descriptions: false });
    translator = new Translator(library);
    samples = samplesOf(library);
    expect(samples.length).to.be.above(1000);
  });

  it("reads back every name and value that it prints", () => {
    const make = generator(25, false);
    const wrong = [];
    for (const definition of samples) {
      for (let turn = 0; turn < 10 * FUZZ_SCALE; turn++) {
        const oid = [...definition.oid, ...make.instance(definition)].slice(0, 128);
        const value = make.value(definition.type);
        const name = translator.formatOid(oid, { qualified: turn % 2 === 0 });
        const { text, fullText } = translator.showValue(oid, value);
        try {
          expect(translator.parseOid(name).join()).to.equal(oid.join());
          for (const each of [text, fullText]) {
            const parsed = translator.parseValue(oid, each);
            expect(comparable(parsed, definition.type)).to.equal(
              comparable(value, definition.type),
            );
          }
        } catch (error) {
          wrong.push(`${name} = ${fullText}: ${error.message}`);
        }
      }
    }
    expect(wrong.slice(0, 20)).to.deep.equal([]);
  });

  describe("as net-snmp prints them", () => {
    needs("snmpbulkwalk");
    for (const flag of ["-OS", "-OX", "-Of"]) {
      it(`reads each line of a walk with ${flag}`, async () => {
        const make = generator(26, true);
        const variables = samples
          .filter(({ oid, module }) => oid[1] === 3 && oid[0] === 1 && !/^RFC\d/.test(module))
          // net-snmp prints "%4" for any integer whose hint is 4d.
          .filter(({ type }) => !(isInteger(type.base) && /^\d/.test(type.hint ?? "")))
          .map((each) => ({
            type: each.type,
            oid: [...each.oid, ...make.instance(each)],
            value: make.value(each.type),
          }))
          .filter(({ oid }) => oid.length <= 128)
          .sort((a, b) => compareOids(a.oid, b.oid));
        const field = ({ tag, data }) =>
          data instanceof Uint8Array
            ? `${tag}x|${data.toString("hex")}`
            : `${tag}|${Array.isArray(data) ? data.join(".") : data}`;
        const { port } = await started(
          saved(variables.map(({ oid, value }) => `${oid.join(".")}|${field(value)}`)),
        );
        const mibs = ["-M", VENDORS.map(folderOf).join(delimiter), "-m", "ALL"];
        const printed = await snmpwalk(port, [...mibs, flag, "--hexOutputLength=0"]);
        const lines = printed.split("\n").filter((line) => /^\S.* = (?!No more)/.test(line));
        expect(lines).to.have.length(variables.length);

        const wrong = [];
        for (const [at, line] of lines.entries()) {
          const { oid, value, type } = variables[at];
          const [, name, text] = /^(.*?) = (.*)$/.exec(line);
          try {
            expect(translator.parseOid(name).join()).to.equal(oid.join());
            const parsed = translator.parseValue(oid, text);
            expect(comparable(parsed, type)).to.equal(comparable(value, type));
          } catch (error) {
            wrong.push(`${line}: ${error.message}`);
          }
        }
        expect(wrong.slice(0, 20)).to.deep.equal([]);
      });
    }
  });
});
