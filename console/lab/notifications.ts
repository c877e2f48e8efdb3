// The notifications that a device could send, and their objects.
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import { Tag } from "../../agent/ber/tag.js";
import type { Value } from "../../agent/ber/value.js";
import {
  isNumeric,
  TAG_OF_TYPE,
  valueFromOctets,
} from "../../agent/handlers/values/base-values.js";
import { effectiveRanges, isInteger } from "../../codegen/model/base-types.js";
import type { MibNode, MibType } from "../../codegen/model/model.js";
import type { IndexPart } from "../../codegen/render/definitions.js";
import { integerValue } from "../../codegen/render/parse-value.js";
import type { ApiNotification } from "../base/schemas.js";
import type { DefinedObject } from "../probe/notifications.js";
import type { Browser } from "./browser.js";
import { arcsOf, type Naming, descriptionOf } from "./naming.js";

const objectsOf = ({ elements = [] }: MibNode): MibNode[] =>
  elements.flatMap(({ node }) => node ?? []);

/** The notifications of SNMPv2-MIB, and of each module from which the device serves an object. */
export async function notificationsFor(
  browser: Browser,
  naming: Naming,
): Promise<ApiNotification[]> {
  const found = new Map<string, ApiNotification>();
  for (const module of naming.library.modules()) {
    const own = module.nodes.filter(({ kind, oid }) => kind === "notification" && !found.has(oid));
    if (own.length === 0) continue;
    const objects = [
      ...module.nodes.filter(({ kind }) => kind === "table" || kind === "scalar"),
      ...own.flatMap(objectsOf),
    ];
    if (module.name !== "SNMPv2-MIB" && !(await hasAny(browser, objects))) continue;
    for (const node of own) {
      const carried = objectsOf(node);
      found.set(node.oid, {
        oid: node.oid,
        name: node.name,
        module: module.name,
        objects: carried.map(({ name }) => name),
        indexed: carried.some(({ kind }) => kind === "column"),
        description: descriptionOf(node),
      });
    }
  }
  return [...found.values()];
}

async function hasAny(browser: Browser, objects: readonly MibNode[]): Promise<boolean> {
  for (const object of objects) if (await browser.first(arcsOf(object))) return true;
  return false;
}

/** The objects of a notification's definition. None if no loaded module has it. */
export function definedObjects(naming: Naming, oid: Oid, row: Oid | undefined): DefinedObject[] {
  const node = naming.library.nodeAt(oid);
  if (node?.oid !== formatOid(oid) || node.kind !== "notification") return [];
  return objectsOf(node).flatMap((object) => {
    if (!object.type?.base) return [];
    const { index } = naming.translator.definitionAt(arcsOf(object))!;
    const instance = object.kind === "column" ? (row ?? index.flatMap(blankIndex)) : [0];
    return { oid: arcsOf(object), instance, blank: blankValue(object.type) };
  });
}

const leastOf = (type: MibType | undefined, key: "ranges" | "sizes"): number =>
  Number((type && effectiveRanges(type, key)?.find(([, max]) => max >= 0)?.[0]) ?? 0);

const leastNumber = (type: MibType | undefined): number =>
  type?.labels?.[0]?.value ?? Math.max(leastOf(type, "ranges"), 0);

/** The least value of a type. */
function blankValue(type: MibType): Value {
  const tag = TAG_OF_TYPE[type.base!];
  if (tag === Tag.Oid) return { tag, data: [0, 0] };
  if (isNumeric(tag)) return integerValue(tag, String(leastNumber(type)));
  return valueFromOctets(tag, new Uint8Array(tag === Tag.IpAddress ? 4 : leastOf(type, "sizes")));
}

function blankIndex({ type, length }: IndexPart): number[] {
  if (isInteger(type?.base)) return [Math.max(leastNumber(type), 1)];
  const size = typeof length === "number" ? length : Math.max(leastOf(type, "sizes"), 2);
  return [...(length === "counted" ? [size] : []), ...Array<number>(size).fill(0)];
}
