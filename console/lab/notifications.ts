// The notifications that a device could send, filled with its own values.
import { formatOid, type Oid } from "../../agent/ber/oid.js";
import type { MibNode } from "../../codegen/model/model.js";
import type { GivenValue, TypedValue } from "../../simulator/base/public.js";
import { InputError } from "../../support/errors.js";
import type { ApiNotification, ApiValue } from "../base/schemas.js";
import type { Browser } from "./browser.js";
import { arcsOf, type Naming, descriptionOf } from "./naming.js";

const objectsOf = ({ elements = [] }: MibNode): MibNode[] =>
  elements.flatMap(({ node }) => node ?? []);

const isReadable = ({ access }: MibNode): boolean => access?.startsWith("read") ?? false;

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

/** The values of a notification's objects, from one row: by default the first. Missing objects are left out. */
export async function valuesFor(
  browser: Browser,
  naming: Naming,
  notification: Oid,
  given: Oid | undefined,
): Promise<Record<string, GivenValue>> {
  const node = naming.library.nodeAt(notification);
  const objects =
    node?.oid === formatOid(notification) && node.kind === "notification" ? objectsOf(node) : [];
  const values: Record<string, GivenValue> = {};
  let index = given;
  let hasRow = false;
  for (const object of objects) {
    const own = arcsOf(object);
    const isCell = object.kind === "column";
    if (isCell) index ??= (await browser.first(own))?.oid.slice(own.length);
    const found = await browser.value([...own, ...(isCell ? (index ?? []) : [0])]);
    if (found) values[found.oid] = toTypedValue(found);
    hasRow ||= isCell && found !== undefined;
  }
  const column = objects.find((each) => each.kind === "column" && isReadable(each));
  if (given && column && !hasRow)
    throw new InputError(`the device has nothing at ${column.name}.${formatOid(given)}`);
  return values;
}

function toTypedValue({ type, value, hex }: ApiValue): TypedValue {
  const typed = { type: type as TypedValue["type"] };
  if (hex !== undefined) return { ...typed, hex };
  const isText = type === "OctetString";
  return isText
    ? { ...typed, hex: Buffer.from(String(value)).toString("hex") }
    : { ...typed, value: value ?? "" };
}
