// SMI names and text from a source's.
import { parse } from "node:path";

/** RFC 2578 section 3.1. */
export const MAX_NAME = 64;
const MAX_PREFIX = 24;

const wordsOf = (text: string): string[] => text.match(/[A-Za-z\d]+/g) ?? [];

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** `http_requests_total` gives `HttpRequestsTotal`. */
export function joined(text: string): string {
  return wordsOf(text).map(capitalized).join("");
}

/** `mibs/shop.mib` gives `SHOP-MIB`. */
export function moduleNameOf(path: string): string {
  const words = wordsOf(parse(path).name.toUpperCase()).filter((word) => word !== "MIB");
  if (!/^[A-Z]/.test(words[0] ?? "")) words.unshift("METRICS");
  return `${words
    .join("-")
    .slice(0, MAX_NAME - 4)
    .replace(/-$/, "")}-MIB`;
}

/** `WEB-SHOP-MIB` gives `webShop`, with which all its names begin. */
export function prefixOf(moduleName: string): string {
  const name = joined(moduleName.replace(/-MIB$/, "").toLowerCase()).slice(0, MAX_PREFIX);
  return name.charAt(0).toLowerCase() + name.slice(1);
}

/** One line of what an SMI string may hold: ASCII, and no quote (RFC 2578 section 3.1.1). */
export function plainText(text: string): string {
  const spelt = (character: string): string =>
    `<U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}>`;
  return text
    .replace(/\s+/g, " ")
    .trim()
    .replaceAll('"', "'")
    .replace(/[^ -~]/gu, spelt);
}
