// Converts SMIv1 to SMIv2 by RFC 3584 section 2.1, except for the steps that need a new OID.
import type {
  MibAccess,
  MibModule,
  MibNode,
  MibType,
  NodeName,
  Reference,
  Status,
} from "../model/model.js";
import { arcsOf, commonParent, MAX_ARCS } from "../model/oid.js";
import { constantNameOf } from "./names.js";

const UNKNOWN_DATE = "197001010000Z";
const OLD_SMI = /^RFC(?:1155|1065)-SMI$/;
const OLD_MIB = /^RFC(?:1213|1158)-MIB$/;
const RENAMED = new Map([
  ["Counter", "Counter32"],
  ["Gauge", "Gauge32"],
  ["NetworkAddress", "IpAddress"],
]);

export function toSmiV2(module: MibModule): MibModule {
  // The SMI's own modules define the language, and cannot be converted.
  if (module.macros.length > 0 && /^(?:RFC|SNMPv2)/.test(module.name)) return module;
  const converter = new Converter(module);
  const nodes = module.nodes.map((node) => converter.node(node));
  const converted = {
    ...module,
    language: "SMIv2",
    types: module.types.map((type) => converter.definedType(type)),
    nodes,
  } as const;
  if (module.identity)
    return { ...converted, identity: nodes[module.nodes.indexOf(module.identity)] };
  return withIdentity(converted);
}

/** Makes the node that holds the objects the MODULE-IDENTITY, or else the first plain node. */
function withIdentity(module: MibModule): MibModule {
  const { nodes } = module;
  const oid = commonParent(nodes.filter(({ kind }) => kind !== "node"));
  const plain = nodes.filter(({ kind }) => kind === "node");
  const chosen = plain.find((node) => node.oid === oid) ?? plain[0];
  if (!chosen && oid === "") return module;
  const name = `${constantNameOf(module.name)}Identity`;
  const anchor = nodes.find((node) => node.anchor?.oid === oid)?.anchor;
  const fresh = {
    name,
    module: module.name,
    kind: "node",
    oid,
    anchor,
    line: 0,
    column: 0,
  } as const;
  const identity: MibNode = { ...(chosen ?? fresh), macro: "MODULE-IDENTITY" };
  return {
    ...module,
    identity,
    nodes: chosen ? nodes.map((node) => (node === chosen ? identity : node)) : [identity, ...nodes],
    lastUpdated: UNKNOWN_DATE,
    description: `${module.name}, converted to SMIv2.`,
    revisions: [
      { date: UNKNOWN_DATE, description: "The original has no date.", line: 0, column: 0 },
    ],
  };
}

/** SMIv2 has no write-only access, so RFC 3584 section 2.1.1 asks for a note in the description. */
const withWriteOnlyNote = (description = ""): string =>
  `${description}\n\nThis object was write-only. The result of reading it is implementation-specific.`.trim();

const statusOf = (status: Status | undefined) =>
  status === "mandatory" || status === "optional" ? "current" : status;

class Converter {
  readonly #module: MibModule;
  /** In an SMIv2 module, only the keywords that it borrows from SMIv1 are replaced. */
  readonly #isSmiV1: boolean;
  readonly #indexes: ReadonlySet<MibNode | undefined>;
  readonly #nodes = new Map<MibNode, MibNode>();

  constructor(module: MibModule) {
    this.#module = module;
    this.#isSmiV1 = module.language === "SMIv1";
    const rows = this.#isSmiV1 ? module.nodes.filter(({ kind }) => kind === "row") : [];
    this.#indexes = new Set(rows.flatMap(({ elements = [] }) => elements.map(({ node }) => node)));
  }

  node(node: MibNode): MibNode {
    if (!this.#nodes.has(node)) this.#nodes.set(node, this.#convert(node));
    return this.#nodes.get(node)!;
  }

  #convert(node: MibNode): MibNode {
    const type =
      node.type &&
      this.#type(this.#indexes.has(node) ? boundedForIndex(node, node.type) : node.type);
    const access: MibAccess | undefined = node.access === "write-only" ? "read-write" : node.access;
    const isNull =
      node.defval?.value === "0.0" && type?.base === "ObjectIdentifier" && !node.defval.node;
    return {
      ...node,
      macro: node.macro === "TRAP-TYPE" ? "NOTIFICATION-TYPE" : node.macro,
      anchor: node.anchor && this.#moved(node.anchor),
      status: statusOf(node.status),
      access: this.#isSmiV1 && !node.type && node.access ? "not-accessible" : access,
      description:
        node.access === "write-only" ? withWriteOnlyNote(node.description) : node.description,
      type,
      defval: isNull
        ? { value: "0.0", node: { name: "zeroDotZero", module: "SNMPv2-SMI", oid: "0.0" } }
        : node.defval,
      elements: node.elements?.map((element) => this.#reference(element)),
      columns: node.columns?.map((column) => this.node(column)),
    };
  }

  #reference(reference: Reference): Reference {
    const { node, type } = reference;
    const isOldIfIndex =
      this.#isSmiV1 &&
      node?.name === "ifIndex" &&
      OLD_MIB.test(node.module) &&
      node.module !== this.#module.name;
    return {
      ...reference,
      node: isOldIfIndex ? { ...node, module: "IF-MIB" } : node,
      type: type && this.#type(type),
    };
  }

  #moved(node: NodeName): NodeName {
    const isMoved =
      OLD_SMI.test(node.module) ||
      (OLD_MIB.test(node.module) && /^(?:mib-2|transmission)$/.test(node.name));
    return isMoved && this.#isSmiV1 && node.module !== this.#module.name
      ? { ...node, module: "SNMPv2-SMI" }
      : node;
  }

  definedType(type: MibType): MibType {
    return type.parent
      ? { ...type, status: statusOf(type.status), parent: this.#parentOf(type) }
      : type;
  }

  #parentOf(type: MibType): MibType {
    return this.#named(type.parent!, type.labels !== undefined);
  }

  #type(type: MibType): MibType {
    return type.name === undefined
      ? { ...type, parent: this.#parentOf(type) }
      : this.#named(type, false);
  }

  #named(type: MibType, isEnumerated: boolean): MibType {
    const { name = "", module } = type;
    if (module === this.#module.name || !this.#isSmiV1) return type;
    if (OLD_SMI.test(module))
      return { ...type, name: RENAMED.get(name) ?? name, module: "SNMPv2-SMI" };
    if (OLD_MIB.test(module)) return { ...type, module: "SNMPv2-TC" };
    const isOldInteger = name === "INTEGER" && !isEnumerated;
    return isOldInteger ? { ...type, name: "Integer32", module: "SNMPv2-SMI" } : type;
  }
}

/** SMIv2 requires an index to have bounds. These are the ones that an OID imposes anyway. */
function boundedForIndex({ oid }: MibNode, type: MibType): MibType {
  const derived = type.name === undefined ? type : { ...type, name: undefined, parent: type };
  if (type.base === "OctetString" && !type.sizes)
    return { ...derived, sizes: [[0, MAX_ARCS - arcsOf(oid).length - 1]] };
  const hasNoRange = !type.ranges || type.name === "Integer32";
  const isUnbounded = type.base === "Integer32" && !type.labels && hasNoRange;
  return isUnbounded ? { ...derived, ranges: [[0, 0x7fffffff]] } : type;
}
