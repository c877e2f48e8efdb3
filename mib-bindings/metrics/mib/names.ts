// Turns a program's names and text into what the SMI allows.
import { parse } from "node:path";

/** RFC 2578 section 3.1. */
export const MAX_NAME = 64;
const MAX_PREFIX = 24;
const MAX_LABEL = 48;

const wordsOf = (text: string): string[] => text.match(/[A-Za-z\d]+/g) ?? [];

/** The Latin letters that Unicode does not decompose. */
const SPELLINGS: Readonly<Record<string, string>> = {
  ...{ ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ð: "d", þ: "th", ı: "i" },
  ...{ Æ: "Ae", Œ: "Oe", Ø: "O", Ł: "L", Đ: "D", Ð: "D", Þ: "Th" },
};

/** `größe` gives `grosse`, where a name would otherwise lose those letters. */
export function withoutAccents(text: string): string {
  const bare = text.normalize("NFKD").replace(/\p{Mark}/gu, "");
  return bare.replace(/\P{ASCII}/gu, (letter) => SPELLINGS[letter] ?? letter);
}

export const capitalized = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** `http_requests_total` gives `HttpRequestsTotal`. */
export function pascalCase(text: string): string {
  return wordsOf(text).map(capitalized).join("");
}

function camelCase(text: string): string {
  const name = pascalCase(text);
  return name.charAt(0).toLowerCase() + name.slice(1);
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
  return camelCase(moduleName.replace(/-MIB$/, "").toLowerCase()).slice(0, MAX_PREFIX);
}

/** `half-open` gives `halfOpen`, and `OK` gives `ok`. Labels that would be alike get a number. */
export function enumerationLabels(labels: readonly string[]): string[] {
  const taken = new Set<string>();
  return labels.map(withoutAccents).map((label, at) => {
    const plain = camelCase(/[a-z]/.test(label) ? label : label.toLowerCase());
    let name = (/^[a-z]/.test(plain) ? plain : `value${plain}`).slice(0, MAX_LABEL);
    while (taken.has(name.toLowerCase())) name += String(at + 1);
    taken.add(name.toLowerCase());
    return name;
  });
}

/** One line of what an SMI string may hold: ASCII, and no quote (RFC 2578 section 3.1.1). */
export function plainText(text: string): string {
  const escape = (character: string): string =>
    `<U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}>`;
  return text
    .replace(/\s+/g, " ")
    .trim()
    .replaceAll('"', "'")
    .replace(/[^ -~]/gu, escape);
}
