// The one place where a MIB's text becomes literals and comments of JavaScript.
import { printable } from "../../support/text.js";

const WIDTH = 100;

/** Printable ASCII, without the quote and the backslash. */
const NEEDS_NO_ESCAPE = /^[ !#-[\]-~]*$/;

export function stringLiteral(text: string): string {
  if (NEEDS_NO_ESCAPE.test(text)) return `"${text}"`;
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
  const items: string[] = [];
  // The brackets, and a comma and a space for each item but the last.
  let width = indent.length + used + (isList ? 0 : 2);
  for (const key in value) {
    const label = isList ? "" : `${propertyOf(key)}: `;
    const item = label + literal(value[key as keyof object], inner, label.length);
    items.push(item);
    width += item.length + 2;
  }
  if (items.length === 0) return isList ? "[]" : "{}";
  // An item of several lines is always too wide.
  if (width < WIDTH) return isList ? `[${items.join(", ")}]` : `{ ${items.join(", ")} }`;
  let lines = "";
  for (const item of items) lines += `${inner}${item},\n`;
  return isList ? `[\n${lines}${indent}]` : `{\n${lines}${indent}}`;
}

/** Matches all that `escapeComment` changes, and is much faster to search for. */
const MAY_NEED_ESCAPE = /[^\t\n -?A-~]|\*\//;

const escapeComment = (text: string): string =>
  printable(text)
    .replace(/[\u2028\u2029]/g, " ")
    .replaceAll("*/", "*\\/")
    .replace(/(?<!\w)@/g, "\\@");

/** Paragraphs as a doc comment, with its last newline. Nothing in them can end it or act as a tag. */
export function docComment(paragraphs: readonly (string | undefined)[], indent = ""): string {
  const written = paragraphs.filter(Boolean).join("\n\n");
  const text = MAY_NEED_ESCAPE.test(written) ? escapeComment(written) : written;
  if (text === "") return "";
  if (!text.includes("\n")) return `${indent}/** ${text} */\n`;
  let comment = `${indent}/**`;
  for (const line of text.split("\n")) {
    const words = line.trimEnd();
    comment += words === "" ? `\n${indent} *` : `\n${indent} * ${words}`;
  }
  return `${comment}\n${indent} */\n`;
}

/** A union of strings, a member on each line. */
export const unionOf = (names: readonly string[]): string =>
  names.map((name) => `\n  | ${stringLiteral(name)}`).join("");
