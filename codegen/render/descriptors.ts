// A library made from generated bindings, so that names work without the compiler.
import type { Mib, ObjectDescriptor } from "../../agent/base/descriptor.js";
import { MibLibrary } from "../model/library.js";
import type { MibModule, MibNode, MibType, NodeKind } from "../model/model.js";
import { DATE_HINT, MAC_HINT, TEXT_HINT } from "./hints.js";

/** A descriptor, and perhaps what only the module's text says about its objects. */
export interface DescribedModule {
  readonly mib: Mib;
  readonly typeInfoOf?: (name: string) => {
    readonly hint?: string | undefined;
    readonly units?: string | undefined;
  };
}

const NO_POSITION = { line: 0, column: 0 };

/** The textual convention that each form stands for. */
const CONVENTIONS: Partial<Record<string, Partial<MibType>>> = {
  text: { hint: TEXT_HINT },
  mac: { name: "MacAddress", hint: MAC_HINT },
  date: { name: "DateAndTime", hint: DATE_HINT },
  inetAddress: { name: "InetAddress" },
  bareInetAddress: { name: "InetAddress" },
  networkAddress: { name: "NetworkAddress" },
  signed: { ranges: [[-(2n ** 63n), 2n ** 63n - 1n]] },
};

const SMI_NODES = {
  zeroDotZero: "0.0",
  org: "1.3",
  dod: "1.3.6",
  internet: "1.3.6.1",
  mgmt: "1.3.6.1.2",
  "mib-2": "1.3.6.1.2.1",
  transmission: "1.3.6.1.2.1.10",
  experimental: "1.3.6.1.3",
  private: "1.3.6.1.4",
  enterprises: "1.3.6.1.4.1",
  snmpV2: "1.3.6.1.6",
  snmpDomains: "1.3.6.1.6.1",
  snmpProxys: "1.3.6.1.6.2",
  snmpModules: "1.3.6.1.6.3",
};

/** The nodes of the SMI itself, which has no bindings. */
export const SMI_MODULES: readonly DescribedModule[] = ["SNMPv2-SMI", "RFC1155-SMI"].map(
  (name) => ({
    mib: { format: 1, name, nodes: SMI_NODES, scalars: {}, tables: {}, notifications: {} },
  }),
);

/** Where modules share an OID, the first one names it. */
export function libraryOf(modules: readonly DescribedModule[]): MibLibrary {
  const all = modules.map(moduleOf);
  return new MibLibrary({ all, requested: all, duplicates: [], unreadable: [] });
}

function moduleOf({ mib, typeInfoOf }: DescribedModule): MibModule {
  const node = (name: string, oid: string, kind: NodeKind, more?: Partial<MibNode>): MibNode => ({
    ...NO_POSITION,
    name,
    module: mib.name,
    oid,
    kind,
    macro: "OBJECT IDENTIFIER",
    ...more,
  });
  const objects = (kind: NodeKind, group: Mib["scalars"] = {}): MibNode[] =>
    Object.entries(group).map(([name, object]) => {
      const { hint, units } = typeInfoOf?.(name) ?? {};
      return node(name, object.oid, kind, { type: typeOf(object, hint), units });
    });

  const tables = Object.entries(mib.tables);
  const own = [
    ...objects("scalar", mib.scalars),
    ...tables.flatMap(([, { columns }]) => objects("column", columns)),
  ];
  const byName = new Map([...objects("column", mib.imported), ...own].map((o) => [o.name, o]));
  const nodes = [
    ...own,
    ...tables.flatMap(([name, { oid, entry, index, implied }]) => {
      const elements = index.map((each) => ({
        ...NO_POSITION,
        name: each,
        node: byName.get(each),
      }));
      return [node(name, oid, "table"), node(entry, `${oid}.1`, "row", { elements, implied })];
    }),
    ...Object.entries(mib.notifications).map(([name, { oid }]) => node(name, oid, "notification")),
    ...Object.entries<string>(mib.nodes)
      .filter(([name]) => !byName.has(name))
      .map(([name, oid]) => node(name, oid, "node")),
  ];
  const empty = {
    revisions: [],
    imports: [],
    macros: [],
    types: [],
    unplaced: [],
    diagnostics: [],
  };
  return { ...NO_POSITION, ...empty, name: mib.name, path: "", language: "SMIv2", nodes };
}

function typeOf(object: ObjectDescriptor, hint: string | undefined): MibType {
  const { type, form = "", decimals, range, size, labels } = object;
  const convention = CONVENTIONS[form];
  return {
    ...NO_POSITION,
    module: "",
    base: type,
    ranges: range,
    sizes: size,
    labels: labels && Object.entries(labels).map(([name, value]) => ({ name, value })),
    ...convention,
    hint: hint ?? (decimals ? `d-${decimals}` : convention?.hint),
  };
}
