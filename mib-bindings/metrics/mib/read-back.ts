// The catalogue that a MIB file records. A file that says anything else than we would is refused.
import { InputError } from "../../../support/errors.js";
import { Catalogue } from "./catalogue.js";
import { describe } from "./descriptor.js";
import { namesOf } from "./layout.js";
import { FORMAT, FORMAT_MARK } from "./mib-text.js";
import { plainText } from "./names.js";
import { parseSignature } from "./entry.js";
import type { Writer } from "../source.js";

interface Definition {
  readonly name: string;
  readonly oid: string;
  readonly line: number;
  readonly macro: string;
  readonly description?: string;
  readonly reference?: string;
  readonly type?: { readonly base?: string };
}

/** As much of the compiler's model as is needed here. */
export interface CompiledModule {
  readonly name: string;
  readonly identity?: Definition;
  readonly organization?: string;
  readonly contactInfo?: string;
  readonly description?: string;
  readonly nodes: readonly Definition[];
}

export function damaged(place: string, fault: string): InputError {
  return new InputError(
    `${place}: ${fault}. The file is the record of the metrics' OIDs, and is left as it is: ` +
      "restore it, or delete it to begin a new record",
  );
}

export function readBack(module: CompiledModule, path: string, root: string): Catalogue {
  const catalogue = new Catalogue(module.name, root, checkOrigin(module, path, root));
  catalogue.organization = module.organization?.replaceAll('"', "'") ?? "";
  catalogue.contact = module.contactInfo?.replaceAll('"', "'") ?? "";
  for (const node of module.nodes.filter(({ macro }) => macro === "OBJECT-IDENTITY")) {
    const signature = parseSignature(node.reference ?? "");
    const number = Number(node.oid.split(".").at(-1));
    const stem = node.name.replace(/Metric$/, "");
    const help = plainText(node.description ?? "");
    if (!signature || !catalogue.restore({ ...signature, number, stem, help })) {
      throw damaged(`${path}:${node.line}`, `${node.name} does not name a metric of its own`);
    }
  }
  checkObjects(module, path, catalogue);
  return catalogue;
}

/** Returns the writer that the file names. */
function checkOrigin(
  { description = "", identity }: CompiledModule,
  path: string,
  root: string,
): Writer {
  const [, writer, format] = FORMAT_MARK.exec(plainText(description)) ?? [];
  if (format === undefined || !identity) {
    throw new InputError(
      `${path} was not written by mibwright/metrics, or its DESCRIPTION was changed; ` +
        "restore it, or name another file",
    );
  }
  if (format !== String(FORMAT)) {
    throw new InputError(`${path} is in format ${format}, and this mibwright reads only ${FORMAT}`);
  }
  if (identity.oid !== root) {
    throw new InputError(
      `${path}:${identity.line}: it records metrics under ${identity.oid}, and oid is ${root}; ` +
        "give that oid, or name another file",
    );
  }
  return writer as Writer;
}

/** Managers go by the file's objects and we by its signatures, so the two must agree. */
function checkObjects({ nodes }: CompiledModule, path: string, catalogue: Catalogue): void {
  const { layouts, prefix } = catalogue;
  const { scalars, tables } = describe(catalogue, layouts);
  const columns = Object.values(tables).flatMap((table) => Object.entries(table.columns));
  const expected = new Map([...Object.entries(scalars), ...columns]);
  const known = new Set([...layouts.flatMap(namesOf), `${prefix}Served`]);
  for (const { name, oid, line, type, macro } of nodes) {
    const object = expected.get(name);
    expected.delete(name);
    if (macro === "OBJECT-TYPE" && !known.has(name)) {
      throw damaged(`${path}:${line}`, `${name} belongs to no metric`);
    }
    if (object && (object.oid !== oid || object.type !== type?.base)) {
      throw damaged(`${path}:${line}`, `${name} should be ${object.type} at ${object.oid}`);
    }
  }
  for (const name of expected.keys()) throw damaged(path, `${name} is missing`);
}
