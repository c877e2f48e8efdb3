// What all parts of one Zabbix template share.
import { hash } from "node:crypto";
import type { Item, Plan } from "../plan.js";
import type { Mapping } from "../yaml.js";

export const POLL_INTERVAL = "{$POLL.INTERVAL}";
export const DISCOVERY_INTERVAL = "{$DISCOVERY.INTERVAL}";

const MAX_DESCRIPTION = 2000;
const MAX_LABEL = 64;

/** The brace of `{$USER}`, `{#DISCOVERED}`, `{?expression}`, `{{MACRO}.function()}` or `{BUILT.IN}`. */
export const MACRO_START = /\{(?=[$#?{A-Z])/g;

/** Zabbix has no escape for a macro, but a space after its brace makes it plain text. */
export const plainText = (text: string): string => text.replace(MACRO_START, "{ ");

/** Cuts text to a number of characters. */
export const cut = (text: string, length: number): string =>
  text.length > length ? Array.from(text).slice(0, length).join("") : text;

export const descriptionOf = (text: string): string | undefined =>
  cut(plainText(text), MAX_DESCRIPTION) || undefined;

export const javascript = (code: string): Mapping => ({ type: "JAVASCRIPT", parameters: [code] });

export class TemplateContext {
  readonly name: string;
  readonly valueMaps: Mapping[] = [];

  constructor(readonly plan: Plan) {
    this.name = `${cut([plan.module, ...plan.subtrees].join(" "), 120)} by SNMP`;
  }

  /** The same for each export, so that an import updates. Zabbix accepts only version 4's form. */
  uuid(kind: string, name: string): string {
    const hex = hash("sha256", `${this.name}\n${kind}\n${name}`);
    return `${hex.slice(0, 12)}4${hex.slice(13, 16)}8${hex.slice(17, 32)}`;
  }

  /** Adds the value map of an enumeration, and returns the reference to it. */
  addValueMap({ name, labels }: Item): Mapping {
    const reference = { name: cut(name, MAX_LABEL - 9) };
    const uuid = this.uuid("value map", name);
    if (reference.name !== name) reference.name += ` ${uuid.slice(0, 8)}`;
    const mappings = labels.map((label) => ({
      value: String(label.value),
      newvalue: cut(plainText(label.name), MAX_LABEL),
    }));
    this.valueMaps.push({ uuid, ...reference, mappings });
    return reference;
  }
}
