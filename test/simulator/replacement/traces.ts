// Looks for addresses, names and serial numbers in variables, without the code that replaces them.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { OWN_DIALECT } from "../../../simulator/recording/dialect.js";
import { readSourceFile } from "../../../simulator/recording/file.js";
import { RecordingReader } from "../../../simulator/recording/reader.js";
import { shared } from "../../support/environment.js";

export const sharedFiles = (folder) =>
  readdirSync(shared(folder))
    .filter((name) => name !== "LICENSE.txt")
    .map((name) => join(shared(folder), name));

/** A variable as `{ oid, tag, text }`. Octets are Latin-1. */
export function described({ oid, value: { tag, data } }) {
  const text =
    data instanceof Uint8Array ? Buffer.from(data).toString("latin1") : [data].flat().join(".");
  return { oid: oid.join("."), tag, text };
}

export function walked(after) {
  const all = [];
  for (let found = after([]); found; found = after(found.oid)) all.push(described(found));
  return all;
}

const reader = new RecordingReader({ mibs: [], mibPath: [], dialect: OWN_DIALECT });

export async function recordingIn(file) {
  await reader.expectWalks();
  return reader.read(file, readSourceFile(file), () => {});
}

export const variablesOf = (recording) => walked((oid) => recording.after(oid));

export const under = (variables, ...roots) =>
  variables.filter(({ oid }) => roots.some((root) => oid.startsWith(`${root}.`)));

export const textsUnder = (variables, ...roots) => [
  ...new Set(under(variables, ...roots).map(({ text }) => text.replace(/[\0\s]+$/, ""))),
];

export const arcsOf = (octets) => [...Buffer.from(octets, "latin1")].join(".");
const hexOf = (octets) => Buffer.from(octets, "latin1").toString("hex");

/** Every `length` characters of a text that are among `wanted`. */
function* hits(text, wanted, length) {
  for (let at = 0; at + length <= text.length; at++) {
    if (wanted.has(text.slice(at, at + length))) yield at;
  }
}

/**
 * The OIDs of the variables that hold one of `originals`: as octets, as arcs, in hex with any
 * separator, or in dotted decimal.
 */
export function tracesOf(originals, variables) {
  const octets = new Set(originals);
  const hex = new Set(originals.map(hexOf));
  const dotted = new Set(originals.map(arcsOf));
  const lengths = [...new Set(originals.map(({ length }) => length))];
  const holds = (text, wanted, scale = 1) =>
    lengths.some((length) => !hits(text, wanted, length * scale).next().done);
  const asOctets = (oid) => String.fromCharCode(...oid.split(".").map((arc) => Math.min(arc, 256)));
  return variables
    .filter(({ oid, tag, text }) => {
      if (holds(asOctets(oid).slice(9), octets)) return true;
      if (tag === 6) return holds(asOctets(text).slice(9), octets);
      if (tag !== 4 && tag !== 64) return false;
      const quads = text.match(/\d+\.\d+\.\d+\.\d+/g) ?? [];
      const digits = text.toLowerCase().replace(/[-:. ]/g, "");
      return holds(text, octets) || holds(digits, hex, 2) || quads.some((each) => dotted.has(each));
    })
    .map(({ oid }) => oid);
}
