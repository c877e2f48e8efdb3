// The model as JSON: names in place of references, and no places in the file.
import { namedType } from "../model/base-types.js";
import type {
  MibModule,
  MibNode,
  MibType,
  Range,
  Reference,
  Requirement,
  ExactInteger,
} from "../model/model.js";

/** JSON has no exact numbers past 2^53, so those are strings. */
const exact = <Value>(value: Value | ExactInteger) =>
  typeof value === "bigint" ? String(value) : value;

const rangesOf = (ranges: readonly Range[] | undefined) => ranges?.map((range) => range.map(exact));

const qualified = ({ name, module }: { name?: string; module?: string }) =>
  module ? `${module}::${name!}` : name;

const nameOf = ({ name, node, type }: Reference) =>
  qualified(node ?? (type ? namedType(type) : { name }));

function syntaxData(type: MibType, named: MibType | undefined) {
  const { base, hint, ranges, sizes, labels } = type;
  return {
    type: named && qualified(named),
    base,
    hint,
    ranges: rangesOf(ranges),
    sizes: rangesOf(sizes),
    labels,
  };
}

const usedType = (type: MibType | undefined) => type && syntaxData(type, namedType(type));

function requirementData({ module, groups, options, refinements }: Requirement) {
  return {
    module,
    groups: groups.map(({ name }) => name),
    options: options.map(({ group, description }) => ({ group: group.name, description })),
    refinements: refinements.map(
      ({ object, type, writeType, access, creationRequires, defval, description }) => ({
        object: object.name,
        syntax: usedType(type),
        writeSyntax: usedType(writeType),
        access,
        creationRequires: creationRequires?.map(({ name }) => name),
        defval: exact(defval?.value),
        description,
      }),
    ),
  };
}

function nodeData(node: MibNode) {
  const { name, kind, macro, oid, status, access, units, productRelease, description, reference } =
    node;
  return {
    name,
    kind,
    macro,
    oid,
    status,
    access,
    syntax: usedType(node.type),
    units,
    defval: exact(node.defval?.value),
    elements: node.requirements ? undefined : node.elements?.map(nameOf),
    implied: node.implied,
    augments: node.augments && nameOf(node.augments),
    productRelease,
    requirements: node.requirements?.map(requirementData),
    description,
    reference,
  };
}

export function moduleData(module: MibModule): object {
  const { name, language, lastUpdated, organization, contactInfo, description } = module;
  return {
    name,
    language,
    identity: module.identity?.name,
    lastUpdated,
    organization,
    contactInfo,
    description,
    revisions: module.revisions.map(({ date, description }) => ({ date, description })),
    imports: module.imports.map(({ name, module }) => ({ name, module })),
    types: module.types.map((type) => {
      const { name, status, description, reference } = type;
      return { name, status, syntax: syntaxData(type, type.parent), description, reference };
    }),
    nodes: module.nodes.map(nodeData),
    unplaced: module.unplaced,
  };
}
