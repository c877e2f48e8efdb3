// The MIB file's text, which depends on nothing but the catalogue.
import type { Catalogue } from "./catalogue.js";
import { ARCS, DIGEST_SIZE, leavesOf, MAX_LABEL_SIZE } from "./layout.js";
import { metricText, typeOf } from "./metric-text.js";
import { capitalized } from "./names.js";
import { clause, definition, documented, imports, list, prose } from "./smi-text.js";

export const FORMAT = 1;
export const FORMAT_MARK = "Written by mibwright/prometheus in format";

/** No clock is read, so that every replica writes the same bytes. */
const DATE = '"200001010000Z"';
const ENTERPRISES = "1.3.6.1.4.1.";

export function mibText(catalogue: Catalogue): string {
  const { moduleName, prefix, layouts, root } = catalogue;
  const types = new Set(layouts.flatMap(leavesOf).map((leaf) => typeOf(leaf, prefix)));
  const conventions = conventionTexts(capitalized(prefix), types);
  const when = (isUsed: boolean, name: string): string[] => (isUsed ? [name] : []);
  const has = (pattern: RegExp): boolean => [...types].some((type) => pattern.test(type));
  const blocks = [
    `${moduleName} DEFINITIONS ::= BEGIN`,
    imports({
      "SNMPv2-SMI": [
        ...["MODULE-IDENTITY", ...when(layouts.length > 0, "OBJECT-IDENTITY"), "OBJECT-TYPE"],
        ...when(has(/^Counter64$|Gauge64$/), "Counter64"),
        "Gauge32",
        ...when(has(/^Integer32$|Decimal\d$/), "Integer32"),
        ...when(root.startsWith(ENTERPRISES), "enterprises"),
      ],
      "SNMPv2-TC": [
        ...when(conventions.length > 0, "TEXTUAL-CONVENTION"),
        ...when(types.has("DisplayString"), "DisplayString"),
      ],
      "SNMPv2-CONF": ["MODULE-COMPLIANCE", "OBJECT-GROUP"],
    }),
    identityText(catalogue),
    ...conventions,
    ...frameTexts(prefix),
    ...layouts.flatMap((layout) => metricText(layout, prefix)),
    complianceText(catalogue),
    "END",
  ];
  return `${blocks.join("\n\n")}\n`;
}

function identityText({ prefix, root, organization, contact }: Catalogue): string {
  const place = root.replace(/^1\.3\.6\.1\.4\.1\./, "enterprises.").replace(/^1\./, "iso.");
  const description =
    `A service's Prometheus metrics. ${FORMAT_MARK} ${FORMAT}, which reads this file back to ` +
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
  return definition(`${prefix}MIB MODULE-IDENTITY`, clauses, place.replaceAll(".", " "));
}

function conventionTexts(own: string, used: ReadonlySet<string>): string[] {
  const label =
    "A label's value in UTF-8. One that is too long for its object is cut, and ends in ~ and " +
    `the first ${DIGEST_SIZE - 1} hexadecimal digits of its SHA-256.`;
  const all: (readonly [name: string, syntax: string, description: string, hint?: string])[] = [
    ["Label", `OCTET STRING (SIZE (0..${MAX_LABEL_SIZE}))`, label, `${MAX_LABEL_SIZE}t`],
    ["Gauge64", "Counter64", "A gauge, which may fall: not a counter. As in RFC 2856."],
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
