// The one place where a MIB's text becomes literals and comments of JavaScript.
import { printable } from "../../support/text.js";

const WIDTH = 100;

export function stringLiteral(text: string): string {
  return printable(JSON.stringify(text)).replace(
    /[\u2028\u2029]/g,
    (mark) => `\\u${mark.charCodeAt(0).toString(16)}`,
  );
}

/** A key in a type. */
export const keyOf = (name: string): string =>
  /^[A-Za-z_]\w*$/.test(name) ? name : stringLiteral(name);

/** A key in an object literal, where a plain `__proto__` would set the prototype. */
export const propertyOf = (name: string): string =>
  name === "__proto__" ? '["__proto__"]' : keyOf(name);

/** Plain data as source, on one line where that fits. */
export function literal(value: unknown, indent = "", used = 0): string {
  if (typeof value === "string") return stringLiteral(value);
  if (typeof value !== "object" || value === null) return String(value);
  const inner = `${indent}  `;
  const isList = Array.isArray(value);
  const items = Object.entries(value).map(([key, item]) => {
    const label = isList ? "" : `${propertyOf(key)}: `;
    return label + literal(item, inner, label.length);
  });
  const line = isList
    ? `[${items.join(", ")}]`
    : items.length > 0
      ? `{ ${items.join(", ")} }`
      : "{}";
  if (items.length === 0 || (indent.length + used + line.length < WIDTH && !line.includes("\n")))
    return line;
  const lines = items.map((item) => `${inner}${item},\n`).join("");
  return isList ? `[\n${lines}${indent}]` : `{\n${lines}${indent}}`;
}

/** Paragraphs as a doc comment, with its last newline. Nothing in them can end it or act as a tag. */
export function docComment(paragraphs: readonly (string | undefined)[], indent = ""): string {
  const text = printable(paragraphs.filter(Boolean).join("\n\n"))
    .replace(/[\u2028\u2029]/g, " ")
    .replaceAll("*/", "*\\/")
    .replace(/(?<!\w)@/g, "\\@");
  if (text === "") return "";
  if (!text.includes("\n")) return `${indent}/** ${text} */\n`;
  const lines = text.split("\n").map((line) => `${indent} * ${line}`.trimEnd());
  return `${indent}/**\n${lines.join("\n")}\n${indent} */\n`;
}

/** A union of strings, a member on each line. */
export const unionOf = (names: readonly string[]): string =>
  names.map((name) => `\n  | ${stringLiteral(name)}`).join("");
