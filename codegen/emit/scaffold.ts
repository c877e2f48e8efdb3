// A starter program that serves a module with a valid placeholder for each object.
import type { Bounds, ObjectDescriptor, TableDescriptor } from "../../agent/base/descriptor.js";
import { within } from "../model/base-types.js";
import { arcsOf, isBeneath, MAX_ARCS } from "../model/oid.js";
import { constantNameOf, fileStemOf, typeNameOf } from "../print/names.js";
import { literal, propertyOf, stringLiteral } from "./code.js";
import { objectsOf } from "./declarations.js";
import type { Description } from "./describe.js";
import { isServed, isWritable } from "./object.js";

/** Every agent serves these itself: the system and snmp groups, the notification log and the SNMP modules. */
const AGENTS_OWN = ["1.3.6.1.2.1.1", "1.3.6.1.2.1.11", "1.3.6.1.2.1.92", "1.3.6.1.6.3"];

const ANY_SIZE: readonly Bounds[] = [[0, 65535]];
const PREFERRED_LABELS = ["active", "valid", "nonVolatile", "volatile"];
const ADDRESSES = [
  { label: "ipv4", text: "192.0.2.1", length: 4 },
  { label: "ipv6", text: "2001:db8::1", length: 16 },
  { label: "dns", text: "example.com", length: 11 },
  { label: "unknown", text: "", length: 0 },
];

/** A value as source, and the most arcs that it takes in an index. */
interface Placeholder {
  readonly code: string;
  readonly arcs: number;
}

type Dialect = "ts" | "esm" | "cjs";

export function scaffoldOf({ mib }: Description, dialect: Dialect): string {
  const values = placeholdersOf(objectsOf(mib));
  const isFree = ([, { oid }]: [string, { oid: string }]) =>
    !AGENTS_OWN.some((own) => oid === own || isBeneath(oid, own) || isBeneath(own, oid));
  const scalars = Object.entries(mib.scalars)
    .filter(isFree)
    .flatMap(([name, object]) => {
      const code = isServed(object) && values.get(name)?.code;
      return code ? `  ${propertyOf(name)}: ${isWritable(object) ? "" : "() => "}${code},\n` : [];
    });
  const tables = Object.entries(mib.tables)
    .filter(isFree)
    .map(([name, table]) => `  ${propertyOf(name)}: [${rowOf(table, values)}],\n`);

  const constant = constantNameOf(mib.name);
  const type = `${typeNameOf(constant)}Handlers`;
  const stem = `./${fileStemOf(mib.name)}`;
  const file = `"${stem}.js"`;
  const imports = {
    ts: `import { createAgent } from "mibwright";\nimport type { ${type} } from ${file};`,
    esm: `import { createAgent } from "mibwright";\nimport { ${constant} } from ${file};`,
    cjs: `const { createAgent } = require("mibwright");\nconst { ${constant} } = require(${file});`,
  };
  const isTyped = dialect === "ts";
  const hint = `console.log("Try: snmpwalk -v2c -c public 127.0.0.1:1161 .${mib.oid ?? "1"}");`;
  const start = isTyped
    ? `
// Compilers find the bindings as .js, and Node's own type stripping only as .ts. Once you know
// which of them runs this, a plain import will do.
const source = "${stem}.ts";
void import(${file})
  .catch(() => import(source) as never)
  .then(async ({ ${constant} }) => {
    agent.serve(${constant}, handlers);
    await agent.start();
    ${hint}
  });`
    : `agent.serve(${constant}, handlers);

void agent.start().then(() => {
  ${hint}
});`;
  return `// Serves ${mib.name}. This file is yours to edit: mibwright never overwrites it.
${imports[dialect]}

// A function is asked at each request. Data is kept by the agent, and managers may write it where
// the MIB allows. Delete what you do not serve.
${isTyped ? `const handlers: ${type}` : `/** @type {import(${file}).${type}} */\nconst handlers`} = {
${[...scalars, ...tables].join("")}};

// This community only reads. One with \`write: "all"\` may write too.
const agent = createAgent({ listen: "udp:127.0.0.1:1161", communities: [{ name: "public" }] });
agent.on("problem", ({ message }) => console.error(message));
${start}
`;
}

/** One row, or none where no index could be made. */
function rowOf(
  { oid, index, columns }: TableDescriptor,
  values: ReadonlyMap<string, Placeholder>,
): string {
  const length = index.reduce(
    (sum, name) => sum + (values.get(name)?.arcs ?? Infinity),
    arcsOf(oid).length + 2,
  );
  if (length > MAX_ARCS) return "";
  const names = new Set([
    ...index,
    ...Object.keys(columns).filter((name) => isServed(columns[name]!)),
  ]);
  const lines = [...names].flatMap((name) =>
    values.has(name) ? `      ${propertyOf(name)}: ${values.get(name)!.code},\n` : [],
  );
  return `\n    {\n${lines.join("")}    },\n  `;
}

function placeholdersOf(objects: ReadonlyMap<string, ObjectDescriptor>): Map<string, Placeholder> {
  const values = new Map<string, Placeholder>();
  const addressTypes = new Map<string, string>();
  for (const [name, object] of objects) {
    const { addressType, size = ANY_SIZE } = object;
    if (addressType === undefined) {
      values.set(name, placeholderOf(object));
      continue;
    }
    const labels = objects.get(addressType)!.labels ?? {};
    const settled = addressTypes.get(addressType);
    const address = ADDRESSES.find(
      ({ label, length }) =>
        Object.hasOwn(labels, label) && label === (settled ?? label) && within(length, size),
    );
    if (!address) continue;
    addressTypes.set(addressType, address.label);
    values.set(name, { code: stringLiteral(address.text), arcs: address.length + 1 });
  }
  for (const [name, label] of addressTypes)
    values.set(name, { code: stringLiteral(label), arcs: 1 });
  return values;
}

function placeholderOf(object: ObjectDescriptor): Placeholder {
  const { type, form, labels, range = [[0, 1]], defval } = object;
  if (form === "float" || form === "double") return { code: "1.5", arcs: 12 };
  if (form === "arcs") return { code: "1", arcs: 1 };
  if (type === "OctetString" || type === "Opaque") return stringPlaceholder(object);
  if (type === "IpAddress") return { code: '"192.0.2.1"', arcs: 5 };
  if (type === "ObjectIdentifier") return { code: '"0.0"', arcs: 3 };
  if (type === "Bits")
    return {
      code: literal(defval ?? []),
      arcs: 1 + Math.ceil((Object.values(labels!).reduce((a, b) => Math.max(a, b)) + 1) / 8),
    };
  if (labels) {
    const names = Object.keys(labels);
    const preferred = object.role
      ? PREFERRED_LABELS.find((name) => names.includes(name))
      : (defval as string | undefined);
    const label = preferred ?? names.find((name) => labels[name]! >= 0) ?? names[0]!;
    return {
      code: form === "boolean" ? label : stringLiteral(label),
      arcs: labels[label]! < 0 ? Infinity : 1,
    };
  }
  const number = typeof defval === "number" ? defval : nearest(1, range);
  return { code: String(number), arcs: number < 0 ? Infinity : 1 };
}

function stringPlaceholder({ form, size = ANY_SIZE }: ObjectDescriptor): Placeholder {
  if (form === "date") return { code: "new Date()", arcs: 12 };
  const length = nearest(form === "mac" ? 6 : form === "text" ? "example".length : 1, size);
  const arcs = length + 1;
  if (form === "text") return { code: stringLiteral("".padEnd(length, "example")), arcs };
  if (form !== "mac") return { code: `new Uint8Array(${length})`, arcs };
  return {
    code: stringLiteral(Array.from({ length }, (_, at) => (at === 0 ? "02" : "00")).join(":")),
    arcs,
  };
}

/** The least allowed number from `wanted` up, or else the greatest. */
function nearest(wanted: number, bounds: readonly Bounds[]): number {
  const above = bounds.find(([, max]) => max >= wanted);
  return above ? Math.max(above[0], wanted) : bounds.at(-1)![1];
}
