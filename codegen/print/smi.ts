// Prints a module in its own version of the SMI.
import type {
  Documented,
  MibModule,
  MibNode,
  MibType,
  NodeName,
  Refinement,
  Requirement,
} from "../model/model.js";
import { isBeneath, lastArc, parentOid, SNMP_TRAPS } from "../model/oid.js";
import { typeNameOf } from "./names.js";
import { bareSyntaxOf, derivationOf } from "./syntax.js";
import { Writer } from "./writer.js";

/** The lines of `comment` go above the module. */
export function printModule(module: MibModule, comment: readonly string[]): string {
  const printer = new Printer(module);
  return [
    ...["", ...comment, ""].map((line) => `-- ${line}`.trimEnd()),
    "",
    `${module.name} DEFINITIONS ::= BEGIN`,
    "",
    ...printer.printBody(),
    `END -- end of module ${module.name}.`,
    "",
  ].join("\n");
}

class Printer {
  readonly #module: MibModule;
  readonly #out: Writer;
  readonly #byOid = new Map<string, MibNode>();
  readonly #byName = new Map<string, MibNode>();
  /** The name of each row's SEQUENCE, by the OID of its table. */
  readonly #sequences = new Map<string, string>();

  constructor(module: MibModule) {
    this.#module = module;
    this.#out = new Writer(module);
    const typeNames = new Set(module.types.map(({ name }) => name));
    for (const node of module.nodes) {
      if (!this.#byOid.has(node.oid)) this.#byOid.set(node.oid, node);
      if (!this.#byName.has(node.name)) this.#byName.set(node.name, node);
      if (node.kind !== "row") continue;
      let name =
        node.sequence?.name.replace(/^[a-z]/, (letter) => letter.toUpperCase()) ??
        typeNameOf(node.name);
      if (typeNames.has(name)) name = `${typeNameOf(node.name)}Row`;
      typeNames.add(name);
      this.#sequences.set(parentOid(node.oid), name);
    }
  }

  printBody(): string[] {
    const { identity, macros, types, nodes } = this.#module;
    const out = this.#out;
    if (identity) this.#node(identity);
    for (const macro of macros) out.lines.push(`${macro} MACRO ::=`, "BEGIN", "END", "");
    for (const type of types) this.#type(type);
    for (const node of nodes) if (node !== identity) this.#node(node);
    return [...out.importLines(), ...out.lines];
  }

  #type(type: MibType): void {
    const out = this.#out;
    if (!type.parent) return;
    out.useType(type.parent);
    for (const choice of type.choices ?? []) out.useType(choice.type!);
    if (type.convention) {
      out.lines.push(`${type.name!} ::= ${out.useMacro("TEXTUAL-CONVENTION")}`);
      out.text("DISPLAY-HINT", type.hint === type.parent.hint ? undefined : type.hint);
      this.#documentation(type);
      out.clause("SYNTAX", derivationOf(type, { margin: out.margin("SYNTAX") }));
    } else out.lines.push(`${type.name!} ::=`, `    ${derivationOf(type, { margin: 4 })}`);
    out.lines.push("");
  }

  #documentation({ status = "current", description = "", reference }: Documented): void {
    this.#out.clause("STATUS", status);
    this.#out.prose("DESCRIPTION", description);
    this.#out.prose("REFERENCE", reference);
  }

  #node(node: MibNode): void {
    const out = this.#out;
    const isSpare = node.macro === "MODULE-IDENTITY" && node !== this.#module.identity;
    const macro = isSpare ? "OBJECT IDENTIFIER" : node.macro;
    out.lines.push(`${node.name} ${out.useMacro(macro)}`);
    if (macro === "MODULE-IDENTITY") this.#identity();
    else if (macro === "OBJECT-TYPE") this.#object(node);
    else if (macro === "TRAP-TYPE") this.#trap(node);
    else if (macro !== "OBJECT IDENTIFIER") this.#statement(node);
    if (macro !== "TRAP-TYPE") out.lines.push(`    ::= ${this.#oid(node.oid, node.anchor)}`, "");
    if (node.kind === "row") this.#sequence(node);
  }

  /** An OID written under the nearest usable name. */
  #oid(oid: string, anchor: NodeName | undefined): string {
    const isUsable = (above: NodeName | undefined): above is NodeName =>
      above !== undefined &&
      isBeneath(oid, above.oid) &&
      (this.#byName.get(above.name) ?? above).oid === above.oid;
    const isParent = anchor?.oid === parentOid(oid);
    const above = [isParent ? anchor : undefined, this.#byOid.get(parentOid(oid)), anchor].find(
      isUsable,
    );
    if (above)
      return `{ ${this.#out.useNode(above)}${oid.slice(above.oid.length).replaceAll(".", " ")} }`;
    const [root = "", ...arcs] = oid.split(".");
    return `{ ${[root === "1" && arcs.length > 0 ? "iso" : root, ...arcs].join(" ")} }`;
  }

  #identity(): void {
    const {
      lastUpdated = "",
      organization = "",
      contactInfo = "",
      description = "",
      revisions,
    } = this.#module;
    const out = this.#out;
    out.text("LAST-UPDATED", lastUpdated);
    out.prose("ORGANIZATION", organization);
    out.prose("CONTACT-INFO", contactInfo);
    out.prose("DESCRIPTION", description);
    for (const revision of revisions) {
      out.text("REVISION", revision.date);
      out.prose("DESCRIPTION", revision.description ?? "");
    }
  }

  #object(node: MibNode): void {
    const out = this.#out;
    const isSmiV1 = this.#module.language === "SMIv1";
    if (node.kind === "row") out.clause("SYNTAX", this.#sequences.get(parentOid(node.oid)));
    else if (node.kind !== "table") out.syntax("SYNTAX", node.type);
    else
      out.clause("SYNTAX", `SEQUENCE OF ${this.#sequences.get(node.oid) ?? typeNameOf(node.name)}`);
    out.text("UNITS", node.units);
    out.clause(
      isSmiV1 ? "ACCESS" : "MAX-ACCESS",
      node.access ?? (node.type ? "read-only" : "not-accessible"),
    );
    this.#documentation({ ...node, status: node.status ?? (isSmiV1 ? "mandatory" : "current") });
    if (node.augments) out.list("AUGMENTS", [out.useReference(node.augments)]);
    else {
      const index = node.elements?.map((element) => out.useReference(element)) ?? [];
      out.list("INDEX", node.implied ? index.with(-1, `IMPLIED ${index.at(-1)!}`) : index);
    }
    out.defval(node.defval, node.type);
  }

  #sequence(row: MibNode): void {
    const columns = row.columns!.filter(({ type }) => type);
    const width = columns.reduce((widest, { name }) => Math.max(widest, name.length), 0);
    const members = columns.map(
      ({ name, type }) => `    ${name.padEnd(width)} ${bareSyntaxOf(type!)}`,
    );
    this.#out.lines.push(
      `${this.#sequences.get(parentOid(row.oid))!} ::= SEQUENCE {`,
      members.join(",\n"),
      "}",
      "",
    );
  }

  #trap({ oid, anchor, elements, description, reference }: MibNode): void {
    const out = this.#out;
    const isGeneric = parentOid(oid) === SNMP_TRAPS;
    const enterprise = parentOid(parentOid(oid));
    if (isGeneric)
      out.clause("ENTERPRISE", this.#byName.has("snmp") ? "snmp" : out.use("snmp", "RFC1213-MIB"));
    else
      out.clause(
        "ENTERPRISE",
        anchor?.oid === enterprise ? out.useNode(anchor) : this.#oid(enterprise, anchor),
      );
    out.list(
      "VARIABLES",
      elements?.map((element) => out.useReference(element)),
    );
    out.prose("DESCRIPTION", description);
    out.prose("REFERENCE", reference);
    out.lines.push(`    ::= ${lastArc(oid) - Number(isGeneric)}`, "");
  }

  /** An identity, a notification, a group, or a compliance or capabilities statement. */
  #statement(node: MibNode): void {
    const out = this.#out;
    if (node.kind === "capabilities") out.prose("PRODUCT-RELEASE", node.productRelease ?? "");
    if (!node.requirements) {
      const keyword = node.macro === "NOTIFICATION-GROUP" ? "NOTIFICATIONS" : "OBJECTS";
      out.list(
        keyword,
        node.elements?.map((element) => out.useReference(element)),
      );
    }
    this.#documentation(node);
    if (node.kind === "compliance" && node.requirements!.length === 0)
      out.clause("MODULE", "-- this module");
    for (const requirement of node.requirements ?? [])
      this.#requirement(requirement, node.kind === "compliance");
    if (node.requirements?.length) out.lines.push("");
  }

  #requirement({ module, groups, options, refinements }: Requirement, isCompliance: boolean): void {
    const out = this.#out;
    const isOwn = module === this.#module.name;
    const nameOf = (reference: Requirement["groups"][number]) =>
      isOwn ? out.useReference(reference) : reference.name;
    out.lines.push("");
    out.clause(
      isCompliance ? "MODULE" : "SUPPORTS",
      isOwn && isCompliance ? "-- this module" : module,
    );
    out.depth++;
    if (groups.length > 0) out.lines.push("");
    out.list(isCompliance ? "MANDATORY-GROUPS" : "INCLUDES", groups.map(nameOf));
    for (const { group, description = "" } of options) {
      out.lines.push("");
      out.clause("GROUP", nameOf(group));
      out.prose("DESCRIPTION", description);
    }
    for (const refinement of refinements) {
      out.lines.push("");
      out.clause(isCompliance ? "OBJECT" : "VARIATION", nameOf(refinement.object));
      this.#refinement(refinement, isCompliance);
    }
    out.depth--;
  }

  #refinement(refinement: Refinement, isCompliance: boolean): void {
    const out = this.#out;
    out.syntax("SYNTAX", refinement.type);
    out.syntax("WRITE-SYNTAX", refinement.writeType);
    out.clause(isCompliance ? "MIN-ACCESS" : "ACCESS", refinement.access);
    out.list(
      "CREATION-REQUIRES",
      refinement.creationRequires?.map(({ name }) => name),
    );
    out.defval(refinement.defval, refinement.object.node?.type ?? refinement.type);
    out.prose("DESCRIPTION", refinement.description ?? "");
  }
}
