// Anonymized copies, and the check that nothing of the original is left in one.
import { expect } from "chai";
import { loadForNaming } from "../../../cli/naming.js";
import { Translator } from "../../../codegen/render/translator.js";
import { anonymize } from "../../../simulator/anonymize/anonymize.js";
import { parseSnmprec } from "../../../simulator/recording/snmprec.js";
import { described, textsUnder, tracesOf, under } from "../replacement/traces.js";

let translator;

export function copyOf(recording) {
  translator ??= new Translator(loadForNaming({}));
  return anonymize(recording, translator).variables.map(described);
}

export const copyOfLines = (...lines) =>
  copyOf(parseSnmprec("test", Buffer.from(lines.join("\n")), expect.fail));

const M = "1.3.6.1.2.1";
const MACS = [`${M}.2.2.1.6`, `${M}.3.1.1.2`, `${M}.4.22.1.2`, `${M}.4.35.1.4`, `${M}.17.4.3.1.1`];
const NAMES = [
  ...[`${M}.1.4`, `${M}.1.5`, `${M}.1.6`, `${M}.31.1.1.1.18`, `${M}.47.1.1.1.1.11`],
  ...[`${M}.47.1.2.1.1.4`, `${M}.25.4.2.1.5`, "1.0.8802.1.1.2.1.3.3", "1.0.8802.1.1.2.1.4.1.1.9"],
  ...["9.9.23.1.2.1.1.6", "77.1.2.25", "318.1.1.4.1.5", "705.1.1.7", "789.1.1.9", "2636.3.1.3"].map(
    (oid) => `1.3.6.1.4.1.${oid}`,
  ),
];

/** Two columns' OIDs and one of dates spell addresses that their recordings also hold. */
const LOOKALIKES =
  /\.139\.13\.3\.10\.1\.48\.83$|\.24\.7\.1\.10\.2\.16\.0\.|\.2636\.3\.18\.1\.7\.1\.3\./;

/** What identifies a recording's owner, from the objects that plainly hold it. */
export function identifiersOf(variables) {
  const isSpecific = (octets) => new Set(octets.replace(/[\0-\x09\xff]/g, "")).size >= 2;
  const ips = variables
    .filter(({ tag, text }) => tag === 64 && !/^[\0\x7f\xe0-\xff]|\0\0\0$/.test(text))
    .map(({ text }) => text);
  const macs = under(variables, ...MACS).map(({ text }) => text);
  const forwarded = under(variables, `${M}.17.4.3.1.2`, `${M}.17.7.1.2.2.1.2`).map(({ oid }) =>
    String.fromCharCode(...oid.split(".").slice(-6)),
  );
  const ports = textsUnder(variables, `${M}.2.2.1.2`, `${M}.31.1.1.1.1`);
  return {
    addresses: [
      ...new Set([...ips, ...[...macs, ...forwarded].filter((mac) => /^[^\x01][^]{5}$/.test(mac))]),
    ].filter(isSpecific),
    names: textsUnder(variables, ...NAMES).filter(
      (name) =>
        name.length >= 6 &&
        !/^(?:unknown|0+|Anonymized.*)$/i.test(name) &&
        !ports.some((port) => port.includes(name)),
    ),
  };
}

/**
 * Random octets and the arcs beside them can spell an original by chance. A real trace is also in
 * the next copy, at the same object.
 */
export async function expectNoTrace(original, makeCopy, label) {
  const { addresses, names } = identifiersOf(original);
  const objectsWithTraces = async () => {
    const copy = await makeCopy();
    expect(copy.length, label).to.equal(original.length);
    return tracesOf([...addresses, ...names], copy)
      .filter((oid) => !LOOKALIKES.test(oid))
      .map((oid) =>
        oid
          .split(".")
          .slice(0, oid.startsWith(M) ? 10 : 13)
          .join("."),
      );
  };
  let traces = new Set(await objectsWithTraces());
  for (let again = 0; again < 2 && traces.size > 0; again++) {
    const earlier = traces;
    traces = new Set((await objectsWithTraces()).filter((object) => earlier.has(object)));
  }
  expect([...traces], label).to.eql([]);
}
