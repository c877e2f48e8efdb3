// The MIB file's text, which depends on nothing but the catalogue.
import type { Catalogue } from "./catalogue.js";
import { entryText } from "./entry-text.js";
import { isNotification } from "./entry.js";
import {
  ARCS,
  DIGEST_SIZE,
  type Layout,
  leavesOf,
  MAX_LABEL_SIZE,
  MAX_SHORT_TEXT,
} from "./layout.js";
import { capitalized } from "./names.js";
import { clause, definition, documented, imports, list, prose } from "./smi-text.js";
import { syntaxOf } from "./syntax.js";

export const FORMAT = 2;
/** Matches the module's description: the program's own text, and then the format's version. */
export const FORMAT_MARK = /^(.*)Written by mibwright\/(prometheus|metrics) in format (\d+)/;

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

export interface TextOptions {
  readonly isBrief?: boolean;
  /** The module's whole DESCRIPTION, in place of the usual one. */
  readonly description?: string;
}

/** The catalogue must have a revision. */
export function mibText(catalogue: Catalogue, options: TextOptions = {}): string {
  const { moduleName, prefix, layouts, root } = catalogue;
  const { isBrief = false, description = descriptionOf(catalogue) } = options;
  const types = new Set(layouts.flatMap(leavesOf).map((leaf) => syntaxOf(leaf, prefix).name));
  const conventions = conventionTexts(capitalized(prefix), types);
  const used = (...names: string[]): string[] => names.filter((name) => types.has(name));
  const hasIntegers = [...types].some((type) => /^Integer32$|Decimal\d$/.test(type));
  const hasNodes = layouts.some(({ node }) => node);
  const hasNotifications = layouts.some(({ entry }) => isNotification(entry));
  const { anchor, nodes, place } = pathTo(root, prefix);
  const blocks = [
    `${moduleName} DEFINITIONS ::= BEGIN`,
    imports({
      "SNMPv2-SMI": [
        ...["MODULE-IDENTITY", ...when(hasNodes, "OBJECT-IDENTITY"), "OBJECT-TYPE"],
        ...when(hasNotifications, "NOTIFICATION-TYPE"),
        ...[...used("Counter64"), "Gauge32", ...when(hasIntegers, "Integer32")],
        ...used("IpAddress", "TimeTicks", "Unsigned32"),
        ...when(root.startsWith("1.3."), anchor),
      ],
      "SNMPv2-TC": [
        ...when(conventions.length > 0, "TEXTUAL-CONVENTION"),
        ...used("DateAndTime", "DisplayString", "TruthValue"),
      ],
      "SNMPv2-CONF": [
        ...["MODULE-COMPLIANCE", "OBJECT-GROUP"],
        ...when(hasNotifications, "NOTIFICATION-GROUP"),
      ],
      "INET-ADDRESS-MIB": used("InetAddress", "InetAddressType"),
    }),
    identityText(catalogue, description, place),
    ...nodes,
    ...conventions,
    ...frameTexts(catalogue, hasNotifications),
    ...layouts.flatMap((layout) => entryText(layout, { prefix, isBrief })),
    ...complianceTexts(catalogue),
    "END",
  ];
  return `${blocks.join("\n\n")}\n`;
}

const when = (isUsed: boolean, text: string): string[] => (isUsed ? [text] : []);

/** Names each node between the SMI's own and the root, as smilint asks. */
function pathTo(root: string, prefix: string): { anchor: string; nodes: string[]; place: string } {
  const [anchor, start] = ANCHORS.find(([, oid]) => root.startsWith(oid))!;
  const arcs = root.slice(start.length).split(".");
  const places = arcs.map((arc, at) => `${at === 0 ? anchor : `${prefix}Arc${at}`} ${arc}`);
  const place = places.pop()!;
  const nodes = places.map((own, at) => `${prefix}Arc${at + 1} OBJECT IDENTIFIER ::= { ${own} }`);
  return { anchor, nodes, place };
}

function descriptionOf({ texts }: Catalogue): string {
  return (
    `${texts.description} Written by mibwright/metrics in format ${FORMAT}, which reads this ` +
    "file back to keep every OID the same. Change the service's code, and not this file."
  ).trimStart();
}

function identityText(catalogue: Catalogue, description: string, place: string): string {
  const { prefix, texts, revisions } = catalogue;
  const clauses = [
    clause("LAST-UPDATED", `"${revisions[0]!.date}"`),
    clause("ORGANIZATION", `"${texts.organization}"`),
    clause("CONTACT-INFO", `"${texts.contact}"`),
    prose("DESCRIPTION", description),
    ...revisions.flatMap((revision) => [
      clause("REVISION", `"${revision.date}"`),
      prose("DESCRIPTION", revision.description),
    ]),
  ];
  return definition(`${prefix}MIB MODULE-IDENTITY`, clauses, place);
}

function conventionTexts(own: string, used: ReadonlySet<string>): string[] {
  const convention = (name: string, hint: string, description: string, syntax: string): string[] =>
    when(
      used.has(own + name),
      [
        `${own}${name} ::= TEXTUAL-CONVENTION`,
        clause("DISPLAY-HINT", `"${hint}"`),
        ...documented(description),
        clause("SYNTAX", syntax),
      ].join("\n"),
    );
  const text = (name: string, size: number, description: string): string[] =>
    convention(name, `${size}t`, description, `OCTET STRING (SIZE (0..${size}))`);
  const label =
    "A label's value in UTF-8. One that is too long for its object is cut, and ends in ~ and " +
    `the first ${DIGEST_SIZE - 1} hexadecimal digits of its SHA-256.`;
  return [
    ...text("Label", MAX_LABEL_SIZE, label),
    ...text("MIBText", MAX_SHORT_TEXT, "Text in UTF-8. Longer text is cut between characters."),
    ...Array.from({ length: 9 }, (_, at) => at + 1).flatMap((places) =>
      convention(`Decimal${places}`, `d-${places}`, `A number times ${10 ** places}.`, "Integer32"),
    ),
  ];
}

function frameTexts({ prefix, layouts }: Catalogue, hasNotifications: boolean): string[] {
  const served = [
    clause("SYNTAX", "Gauge32"),
    clause("MAX-ACCESS", "read-only"),
    ...documented("How many metrics the service has now."),
  ];
  const group = [list("OBJECTS", [`${prefix}Served`]), ...documented("What is always served.")];
  const node = (name: string, arc: number, parent = "MIB"): string =>
    `${prefix}${name} OBJECT IDENTIFIER ::= { ${prefix}${parent} ${arc} }`;
  const hasFields = layouts.some(({ entry }) => entry.event !== undefined);
  return [
    definition(`${prefix}Served OBJECT-TYPE`, served, `${prefix}MIB ${ARCS.count}`),
    [
      ...when(hasNotifications, node("MIBNotifications", ARCS.notifications)),
      node("Metrics", ARCS.metrics),
      node("Conformance", ARCS.conformance),
      ...when(hasFields, node("MIBFields", ARCS.fields)),
      node("Groups", 3, "Conformance"),
    ].join("\n"),
    definition(`${prefix}Group OBJECT-GROUP`, group, `${prefix}Conformance 2`),
  ];
}

/** A current statement may not name an obsolete group, and every group should be in a statement. */
function complianceTexts({ prefix, layouts }: Catalogue): string[] {
  const statement = (name: string, arc: number, about: string[], members: Layout[]): string =>
    definition(
      `${prefix}${name} MODULE-COMPLIANCE`,
      [
        ...about,
        clause("MODULE", "-- this module"),
        list("MANDATORY-GROUPS", [`${prefix}Group`]),
        ...members.flatMap(({ group }) => [
          clause("GROUP", group),
          clause("DESCRIPTION", '"Optional."'),
        ]),
      ],
      `${prefix}Conformance ${arc}`,
    );
  const current = layouts.filter(({ entry }) => !entry.isObsolete);
  const obsolete = layouts.filter(({ entry }) => entry.isObsolete);
  const earlier = documented("What earlier versions of the service served.", true);
  return [
    statement("Compliance", 1, documented("A metric is served while the service has it."), current),
    ...when(obsolete.length > 0, statement("MIBObsolete", 4, earlier, obsolete)),
  ];
}
