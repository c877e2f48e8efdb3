// Reads the catalogue from a MIB file. A file whose objects contradict its own record is refused.
import type { MibModule, MibNode } from "../../../codegen/model/model.js";
import { InputError } from "../../../support/errors.js";
import { Catalogue } from "./catalogue.js";
import { describe } from "./descriptor.js";
import { parseReference } from "./entry.js";
import { namesOf } from "./layout.js";
import { FORMAT, FORMAT_MARK } from "./mib-text.js";
import { plainText } from "./names.js";

export interface RecordedModule {
  readonly catalogue: Catalogue;
  readonly format: number;
  /** The entry point that the file names as its writer. */
  readonly writer: string;
}

export function damaged(place: string, reason: string): InputError {
  return new InputError(
    `${place}: ${reason}. The file is the record of the metrics' OIDs, and is left as it is: ` +
      "restore it, or delete it to begin a new record",
  );
}

export function readBack(module: MibModule, path: string, root: string): RecordedModule {
  const { description, ...origin } = checkOrigin(module, path, root);
  const catalogue = new Catalogue(module.name, root);
  catalogue.texts = {
    organization: module.organization?.replaceAll('"', "'") ?? "",
    contact: module.contactInfo?.replaceAll('"', "'") ?? "",
    description,
  };
  catalogue.revisions = module.revisions.map(({ date, description = "" }) => ({
    date,
    description: plainText(description),
  }));
  if (catalogue.revisions.length === 0) throw damaged(path, "it has no REVISION");
  for (const node of module.nodes) restoreEntry(node, path, catalogue);
  checkObjects(module, path, catalogue);
  return { catalogue, ...origin };
}

function restoreEntry(node: MibNode, path: string, catalogue: Catalogue): void {
  const definition = parseReference(node.reference ?? "");
  const isNode = node.macro === "OBJECT-IDENTITY";
  if (!definition && !isNode) return;
  const place = {
    number: Number(node.oid.split(".").at(-1)),
    stem: isNode ? node.name.replace(/(Metric|Objects)$/, "") : node.name,
    isObsolete: node.status === "obsolete",
    help: plainText(node.description ?? ""),
  };
  if (!definition || !catalogue.restore({ ...definition, ...place })) {
    throw damaged(`${path}:${node.line}`, `${node.name} does not name a metric of its own`);
  }
}

function checkOrigin(
  module: MibModule,
  path: string,
  root: string,
): { description: string; writer: string; format: number } {
  const { identity } = module;
  const mark = FORMAT_MARK.exec(plainText(module.description ?? ""));
  if (!mark || !identity) {
    throw new InputError(
      `${path} was not written by mibwright/metrics, or its DESCRIPTION was changed; ` +
        "restore it, or name another file",
    );
  }
  const [, description = "", writer = "", digits] = mark;
  const format = Number(digits);
  if (format < 1 || format > FORMAT) {
    throw new InputError(`${path} is in format ${digits}, and this mibwright reads 1 to ${FORMAT}`);
  }
  if (identity.oid !== root) {
    throw new InputError(
      `${path}:${identity.line}: it records metrics under ${identity.oid}, and oid is ${root}; ` +
        "give that oid, or name another file",
    );
  }
  return { description: description.trim(), writer, format };
}

/** Managers go by the file's objects, and the agent by its REFERENCE clauses, so they must agree. */
function checkObjects({ nodes }: MibModule, path: string, catalogue: Catalogue): void {
  const { layouts, prefix } = catalogue;
  const { scalars, tables, notifications } = describe(catalogue, layouts);
  const expected = new Map<string, { oid: string; type?: string }>(
    [scalars, notifications, ...Object.values(tables).map(({ columns }) => columns)].flatMap(
      (group) => Object.entries<{ oid: string }>(group),
    ),
  );
  const known = new Set([...layouts.flatMap(namesOf), `${prefix}Served`]);
  for (const { name, oid, line, type, macro } of nodes) {
    const object = expected.get(name);
    expected.delete(name);
    if (macro === "OBJECT-TYPE" && !known.has(name)) {
      throw damaged(`${path}:${line}`, `${name} belongs to no metric`);
    }
    if (object && (object.oid !== oid || object.type !== type?.base)) {
      const wanted = `${object.type ?? "a notification"} at ${object.oid}`;
      throw damaged(`${path}:${line}`, `${name} should be ${wanted}`);
    }
  }
  for (const name of expected.keys()) throw damaged(path, `${name} is missing`);
}
