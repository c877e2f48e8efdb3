// The MIB file's text, which depends on nothing but the catalogue.
import type { Catalogue } from "./catalogue.js";
import { ARCS, DIGEST_SIZE, leavesOf, MAX_LABEL_SIZE } from "./layout.js";
import { metricText, typeOf } from "./entry-text.js";
import { capitalized } from "./names.js";
import { clause, definition, documented, imports, list, prose } from "./smi-text.js";

export const FORMAT = 1;
/** In the module's description, with its writer and its format. */
export const FORMAT_MARK = /Written by mibwright\/(prometheus|metrics) in format (\d+)/;

/** No clock is read, so that every replica writes the same bytes. */
const DATE = '"200001010000Z"';
/** The named nodes of the SMI, the deepest first. */
const ANCHORS = Object.entries({
  enterprises: "1.3.6.1.4.1.",
  "mib-2": "1.3.6.1.2.1.",
  experimental: "1.3.6.1.3.",
  internet: "1.3.6.1.",
  org: "1.3.",
  iso: "1.",
  ccitt: "0.",
  "joint-iso-ccitt": "2.",
});

export function mibText(catalogue: Catalogue): string {
  const { moduleName, prefix, layouts, root } = catalogue;
  const types = new Set(layouts.flatMap(leavesOf).map((leaf) => typeOf(leaf, prefix)));
  const conventions = conventionTexts(capitalized(prefix), types);
  const when = (isUsed: boolean, name: string): string[] => (isUsed ? [name] : []);
  const hasIntegers = [...types].some((type) => /^Integer32$|Decimal\d$/.test(type));
  const { anchor, nodes, place } = pathTo(root, prefix);
  const blocks = [
    `${moduleName} DEFINITIONS ::= BEGIN`,
    imports({
      "SNMPv2-SMI": [
        ...["MODULE-IDENTITY", ...when(layouts.length > 0, "OBJECT-IDENTITY"), "OBJECT-TYPE"],
        ...when(types.has("Counter64"), "Counter64"),
        "Gauge32",
        ...when(hasIntegers, "Integer32"),
        ...when(root.startsWith("1.3."), anchor),
      ],
      "SNMPv2-TC": [
        ...when(conventions.length > 0, "TEXTUAL-CONVENTION"),
        ...when(types.has("DisplayString"), "DisplayString"),
        ...when(types.has("TruthValue"), "TruthValue"),
      ],
      "SNMPv2-CONF": ["MODULE-COMPLIANCE", "OBJECT-GROUP"],
    }),
    identityText(catalogue, place),
    ...nodes,
    ...conventions,
    ...frameTexts(prefix),
    ...layouts.flatMap((layout) => metricText(layout, prefix)),
    complianceText(catalogue),
    "END",
  ];
  return `${blocks.join("\n\n")}\n`;
}

/** Names each node between the SMI's own and the root, as smilint asks. */
function pathTo(root: string, prefix: string): { anchor: string; nodes: string[]; place: string } {
  const [anchor, start] = ANCHORS.find(([, oid]) => root.startsWith(oid))!;
  const arcs = root.slice(start.length).split(".");
  const places = arcs.map((arc, at) => `${at === 0 ? anchor : `${prefix}Arc${at}`} ${arc}`);
  const place = places.pop()!;
  const nodes = places.map((own, at) => `${prefix}Arc${at + 1} OBJECT IDENTIFIER ::= { ${own} }`);
  return { anchor, nodes, place };
}

function identityText(catalogue: Catalogue, place: string): string {
  const { prefix, organization, contact, writer } = catalogue;
  const description =
    `A service's ${writer === "prometheus" ? "Prometheus " : ""}metrics. ` +
    `Written by mibwright/${writer} in format ${FORMAT}, which reads this file back to ` +
    "keep every OID the same. Keep it with the service's code, and edit nothing but " +
    "ORGANIZATION and CONTACT-INFO.";
  const clauses = [
    clause("LAST-UPDATED", DATE),
    clause("ORGANIZATION", `"${organization}"`),
    clause("CONTACT-INFO", `"${contact}"`),
    prose("DESCRIPTION", description),
    clause("REVISION", DATE),
    prose("DESCRIPTION", "The date is fixed. Metrics are added, and never removed."),
  ];
  return definition(`${prefix}MIB MODULE-IDENTITY`, clauses, place);
}

function conventionTexts(own: string, used: ReadonlySet<string>): string[] {
  const label =
    "A label's value in UTF-8. One that is too long for its object is cut, and ends in ~ and " +
    `the first ${DIGEST_SIZE - 1} hexadecimal digits of its SHA-256.`;
  const all: (readonly [name: string, syntax: string, description: string, hint?: string])[] = [
    ["Label", `OCTET STRING (SIZE (0..${MAX_LABEL_SIZE}))`, label, `${MAX_LABEL_SIZE}t`],
    ...Array.from({ length: 9 }, (_, at) => at + 1).map(
      (places) =>
        [
          `Decimal${places}`,
          "Integer32",
          `A number times ${10 ** places}.`,
          `d-${places}`,
        ] as const,
    ),
  ];
  return all
    .filter(([name]) => used.has(own + name))
    .map(([name, syntax, description, hint]) =>
      [
        `${own}${name} ::= TEXTUAL-CONVENTION`,
        ...(hint ? [clause("DISPLAY-HINT", `"${hint}"`)] : []),
        ...documented(description),
        clause("SYNTAX", syntax),
      ].join("\n"),
    );
}

function frameTexts(prefix: string): string[] {
  const served = [
    clause("SYNTAX", "Gauge32"),
    clause("MAX-ACCESS", "read-only"),
    ...documented("How many metrics the service has now."),
  ];
  const group = [list("OBJECTS", [`${prefix}Served`]), ...documented("What is always served.")];
  return [
    definition(`${prefix}Served OBJECT-TYPE`, served, `${prefix}MIB ${ARCS.count}`),
    [
      `${prefix}Metrics OBJECT IDENTIFIER ::= { ${prefix}MIB ${ARCS.metrics} }`,
      `${prefix}Conformance OBJECT IDENTIFIER ::= { ${prefix}MIB ${ARCS.conformance} }`,
      `${prefix}Groups OBJECT IDENTIFIER ::= { ${prefix}Conformance 3 }`,
    ].join("\n"),
    definition(`${prefix}Group OBJECT-GROUP`, group, `${prefix}Conformance 2`),
  ];
}

function complianceText({ prefix, layouts }: Catalogue): string {
  const clauses = [
    ...documented("A metric is served while the service has it."),
    clause("MODULE", "-- this module"),
    list("MANDATORY-GROUPS", [`${prefix}Group`]),
    ...layouts.flatMap(({ entry }) => [
      clause("GROUP", `${entry.stem}Group`),
      clause("DESCRIPTION", '"Optional."'),
    ]),
  ];
  return definition(`${prefix}Compliance MODULE-COMPLIANCE`, clauses, `${prefix}Conformance 1`);
}
