// The types of a module's bindings.
import type {
  Mib,
  NotificationDescriptor,
  ObjectDescriptor,
  TableDescriptor,
} from "../../agent/base/descriptor.js";
import { namedType, ownRestriction } from "../model/base-types.js";
import type { MibNode } from "../model/model.js";
import { constantNameOf, typeNameOf } from "../print/names.js";
import { syntaxOf } from "../print/syntax.js";
import { docComment, keyOf, stringLiteral, unionOf } from "./code.js";
import type { Description } from "./describe.js";
import { isServed, isWritable } from "./object.js";

/** A longer union gets a name, so that the compiler's messages stay short. */
const LONGEST_INLINE_UNION = 100;

const FORM_TYPES: Record<NonNullable<ObjectDescriptor["form"]>, string> = {
  text: "string",
  mac: "string",
  inetAddress: "string",
  networkAddress: "string",
  bareInetAddress: "Uint8Array | string",
  boolean: "boolean",
  date: "Date",
  float: "number",
  double: "number",
  signed: "bigint | number",
  arcs: "number | string",
};

/** Every scalar, column and imported object of a descriptor, by name. */
export function objectsOf(mib: Mib<unknown, unknown, string>): Map<string, ObjectDescriptor> {
  const groups = [
    mib.scalars,
    mib.imported ?? {},
    ...Object.values(mib.tables).map(({ columns }) => columns),
  ];
  const objects = new Map<string, ObjectDescriptor>();
  for (const group of groups) for (const name in group) objects.set(name, group[name]!);
  return objects;
}

export class Declarations {
  /** The names of the exported types. */
  readonly exported: string[] = [];
  /** The type of the descriptor. */
  readonly mibType: string;
  readonly text: string;
  readonly #imports = new Set(["Handlers", "Mib"]);
  readonly #taken = new Map(
    ["Date", "Handlers", "Mib", "ReadOnly", "ReadWrite", "Table", "Uint8Array", "WriteOnly"].map(
      (name) => [name, 1],
    ),
  );
  readonly #aliases = new Map<string, string>();
  readonly #blocks: string[] = [];
  readonly #definitions: Description["definitions"];
  readonly #objects: Map<string, ObjectDescriptor>;

  constructor({ mib, definitions }: Description) {
    this.#definitions = definitions;
    this.#objects = objectsOf(mib);
    const prefix = typeNameOf(constantNameOf(mib.name));
    const [objects, notifications, handlers] = ["Objects", "Notifications", "Handlers"].map(
      (role) => this.#claim(prefix + role),
    ) as [string, string, string];
    const scalars = Object.entries(mib.scalars).filter(([, object]) => isServed(object));
    this.#interface(objects, undefined, [
      ...scalars.map(([name, object]) => this.#scalar(name, object)),
      ...Object.entries(mib.tables).map(([name, table]) => this.#table(name, table)),
    ]);
    this.#interface(
      notifications,
      undefined,
      Object.entries(mib.notifications).map(([name, each]) => this.#notification(name, each)),
    );
    this.#blocks.push(`export type ${handlers} = Handlers<${objects}>;\n`);
    const nodes = this.#union(Object.keys(mib.nodes), `${prefix}Node`);
    this.mibType = `Mib<${objects}, ${notifications}, ${nodes}>`;
    const imports = `import type { ${[...this.#imports].sort().join(", ")} } from "mibwright";\n`;
    this.text = [imports, ...this.#blocks].join("\n");
  }

  #claim(wanted: string): string {
    let name = wanted;
    while (this.#taken.has(name)) {
      this.#taken.set(wanted, this.#taken.get(wanted)! + 1);
      name = `${wanted}_${this.#taken.get(wanted)!}`;
    }
    this.#taken.set(name, 1);
    this.exported.push(name);
    return name;
  }

  #imported(name: string): string {
    this.#imports.add(name);
    return name;
  }

  #interface(name: string, node: MibNode | undefined, members: readonly string[]): void {
    const body = members.length > 0 ? `\n${members.join("")}` : "";
    this.#blocks.push(`${docComment([node?.description])}export interface ${name} {${body}}\n`);
  }

  #member(name: string, type: string, optional = false): string {
    const node = this.#definitions.get(name);
    const advice = adviceOn(this.#objects.get(name));
    const comment = docComment([node?.description, advice, node && factsOf(node)], "  ");
    return `${comment}  ${keyOf(name)}${optional ? `?: ${type} | undefined` : `: ${type}`};\n`;
  }

  #scalar(name: string, object: ObjectDescriptor): string {
    const writable = object.access === "write-only" ? "WriteOnly" : "ReadWrite";
    const wrapper = this.#imported(isWritable(object) ? writable : "ReadOnly");
    return this.#member(name, `${wrapper}<${this.#valueType(name)}>`);
  }

  #table(name: string, { entry, index, columns }: TableDescriptor): string {
    const row = this.#claim(typeNameOf(entry));
    const required = new Set(index);
    const members = [...new Set([...index, ...Object.keys(columns)])].map((column) =>
      this.#member(column, this.#valueType(column), !required.has(column)),
    );
    this.#interface(row, this.#definitions.get(entry), members);
    const writable = Object.keys(columns).filter((column) => isWritable(columns[column]!));
    const parameters = [row, this.#union(index, `${row}Index`)];
    if (writable.length > 0) parameters.push(this.#union(writable, `${row}Writable`));
    return this.#member(name, `${this.#imported("Table")}<${parameters.join(", ")}>`);
  }

  #notification(name: string, { objects }: NotificationDescriptor): string {
    const members = new Map<string, string>();
    const occurrences = new Map<string, number>();
    for (const { name: object, index = [] } of objects) {
      const occurrence = (occurrences.get(object) ?? 0) + 1;
      occurrences.set(object, occurrence);
      for (const value of [...index, object]) {
        const key = occurrence === 1 ? value : `${value}_${occurrence}`;
        const type =
          occurrence === 1
            ? `: ${this.#valueType(value)}`
            : `?: ${this.#valueType(value)} | undefined`;
        if (occurrence === 1 || !members.has(key)) members.set(key, `    ${keyOf(key)}${type};\n`);
      }
    }
    return this.#member(name, members.size > 0 ? `{\n${[...members.values()].join("")}  }` : "{}");
  }

  #valueType(name: string): string {
    const { type, form, labels } = this.#objects.get(name)!;
    if (form) return FORM_TYPES[form];
    if (labels) {
      const written = this.#definitions.get(name)?.type;
      const isOwn = !written || (written.name === undefined && ownRestriction(written, "labels"));
      const union = this.#union(
        Object.keys(labels),
        typeNameOf(isOwn ? name : namedType(written).name!),
      );
      if (type !== "Bits") return union;
      return union.includes(" | ") ? `readonly (${union})[]` : `readonly ${union}[]`;
    }
    if (type === "Counter64") return "bigint | number";
    if (type === "OctetString" || type === "Opaque") return "Uint8Array | string";
    return type === "IpAddress" || type === "ObjectIdentifier" ? "string" : "number";
  }

  #union(members: readonly string[], aliasName: string): string {
    const inline = members.map(stringLiteral).join(" | ") || "never";
    if (inline.length <= LONGEST_INLINE_UNION) return inline;
    const key = `${aliasName}=${inline}`;
    if (!this.#aliases.has(key)) {
      this.#aliases.set(key, this.#claim(aliasName));
      this.#blocks.push(`export type ${this.#aliases.get(key)!} =${unionOf(members)};\n`);
    }
    return this.#aliases.get(key)!;
  }
}

function adviceOn({ form, decimals }: Partial<ObjectDescriptor> = {}): string | undefined {
  if (form === "arcs")
    return 'The MIB has no INDEX, so each row gives its own: a number, or several like "1.2".';
  if (decimals === undefined) return undefined;
  const scale = 10n ** BigInt(decimals);
  return `Scaled by ${scale} (DISPLAY-HINT "d-${decimals}"): give a whole number, such as ${(scale * 215n) / 10n} for 21.5.`;
}

/** The facts that the TypeScript type does not show. */
function factsOf({ type, access, units, status, oid }: MibNode): string {
  const isOutdated = status === "deprecated" || status === "obsolete";
  const facts = [
    type && syntaxOf(type, { labels: false }),
    units && `in ${units.replace(/\s+/g, " ")}`,
    type && access,
    isOutdated && status,
    oid,
  ];
  return facts.filter(Boolean).join(", ");
}
