// Types and values in the SMI's notation.
import { namedType, ownRestriction } from "../model/base-types.js";
import type { DefaultValue, MibType, Range } from "../model/model.js";

const WIDTH = 72;

export const rangesText = (ranges: readonly Range[]): string =>
  ranges.map(([min, max]) => (min === max ? `${min}` : `${min}..${max}`)).join(" | ");

/** `{ a, b }`, over several lines where it is long and a margin is given. */
export function braced(items: readonly string[], margin?: number): string {
  if (items.length === 0) return "{ }";
  return `{ ${margin === undefined ? items.join(", ") : wrapped(items, margin + 2)} }`;
}

/** Items with commas between them, in lines that start at a margin. */
export function wrapped(items: readonly string[], margin: number): string {
  const lines: string[] = [];
  for (const item of items) {
    const line = lines.at(-1);
    if (line === undefined || margin + line.length + item.length + 2 > WIDTH) lines.push(item);
    else lines[lines.length - 1] = `${line}, ${item}`;
  }
  return lines.join(`,\n${" ".repeat(margin)}`);
}

interface Layout {
  readonly labels?: boolean;
  /** The column at which the text starts. Without it, the text is one line. */
  readonly margin?: number;
}

/** A type as an object's SYNTAX names it. */
export const syntaxOf = (type: MibType, layout?: Layout): string =>
  type.name ?? derivationOf(type, layout);

/** What a type derives from, with the restrictions that it adds. */
export function derivationOf(type: MibType, { labels = true, margin }: Layout = {}): string {
  const parts = [
    type.tag === undefined ? "" : `[APPLICATION ${type.tag}] IMPLICIT`,
    type.parent?.name ?? "",
  ];
  const list = (items: readonly string[]) =>
    parts.push(braced(items, margin === undefined ? undefined : margin + parts[1]!.length + 1));
  const [ownLabels, ranges, sizes] = [
    ownRestriction(type, "labels"),
    ownRestriction(type, "ranges"),
    ownRestriction(type, "sizes"),
  ];
  if (type.choices) list(type.choices.map((choice) => `${choice.name} ${syntaxOf(choice.type!)}`));
  if (ownLabels && labels) list(ownLabels.map(({ name, value }) => `${name}(${value})`));
  if (ranges) parts.push(`(${rangesText(ranges)})`);
  if (sizes) parts.push(`(SIZE(${rangesText(sizes)}))`);
  return parts.filter(Boolean).join(" ");
}

/** A type as a SEQUENCE names it: without restrictions. */
export const bareSyntaxOf = (type: MibType): string => namedType(type).name!;

const hexLiteral = (octets: Iterable<number>) => `'${Buffer.from([...octets]).toString("hex")}'H`;

/** The text between the braces of DEFVAL. */
export function defaultText({ value, node }: DefaultValue, type: MibType): string {
  if (node) return node.name;
  if (typeof value === "object")
    return type.base === "Bits" ? braced(value as string[]) : hexLiteral(value as number[]);
  if (typeof value !== "string" || type.labels) return String(value);
  if (type.base === "ObjectIdentifier") return `{ ${value.replaceAll(".", " ")} }`;
  if (type.base === "IpAddress") return hexLiteral(value.split(".").map(Number));
  return value.includes('"') ? hexLiteral(Buffer.from(value)) : `"${value}"`;
}
