// From the text that a DISPLAY-HINT gave back to its octets (RFC 2579 section 3.1).

const SPEC = /(\*)?(\d+)([xdoat])([^\d*])?((?<=\*\d+\w.)[^\d*])?/gy;
const DIGITS: Record<string, { pattern: RegExp; prefix: string }> = {
  d: { pattern: /\d{1,40}/y, prefix: "" },
  o: { pattern: /[0-7]{1,44}/y, prefix: "0o" },
  x: { pattern: /[\da-f]{1,32}/iy, prefix: "0x" },
};

interface Spec {
  /** Whether an octet before the fields counts them. */
  readonly repeats: boolean;
  readonly length: number;
  readonly format: string;
  readonly separator: string | undefined;
  readonly terminator: string | undefined;
}

function specsOf(hint: string): Spec[] {
  return [...hint.matchAll(SPEC)].map(([, star, length, format, separator, terminator]) => ({
    repeats: star !== undefined,
    length: Number(length),
    format: format!,
    separator,
    terminator,
  }));
}

export const isTextHint = (hint: string | undefined): boolean => /^\d+[at]$/.test(hint ?? "");

/** Gives nothing if the hint cannot have made this text. */
export function octetsByHint(hint: string, text: string): Buffer | undefined {
  if (isTextHint(hint)) return Buffer.from(text, "latin1");
  const specs = specsOf(hint);
  const octets: number[] = [];
  let at = 0;
  const skip = (mark: string | undefined): boolean =>
    mark !== undefined && text[at] === mark && ++at > 0;

  for (let turn = 0; at < text.length; turn++) {
    const spec = specs[Math.min(turn, specs.length - 1)];
    if (!spec || (spec.length === 0 && turn >= specs.length)) return undefined;
    const countPlace = spec.repeats ? octets.push(0) - 1 : -1;
    do {
      if (spec.repeats && skip(spec.terminator)) break;
      const field = readField(spec, text, at);
      if (!field) return undefined;
      for (const octet of field.octets) octets.push(octet);
      at = field.end;
      if (spec.repeats) octets[countPlace]!++;
      skip(spec.separator);
    } while (spec.repeats && spec.length > 0 && at < text.length);
  }
  return Buffer.from(octets);
}

function readField(
  { length, format, separator }: Spec,
  text: string,
  start: number,
): { octets: Uint8Array; end: number } | undefined {
  const digits = DIGITS[format];
  if (!digits || length === 0) {
    const field = text.slice(start, start + length);
    // A date that was never set has a zero for the sign of its zone, which is printed as a dot.
    const octets = Buffer.from(length === 1 && field === "." ? "\0" : field, "latin1");
    return { octets, end: start + field.length };
  }
  digits.pattern.lastIndex = start;
  const [run] = digits.pattern.exec(text) ?? [];
  if (!run || length > 16) return undefined;
  // Hex with nothing between its fields is padded to their width.
  let field = format === "x" && separator === undefined ? run.slice(0, 2 * length) : run;
  const fits = (): boolean => BigInt(digits.prefix + field) >> BigInt(8 * length) === 0n;
  // Other numbers just run together, as in a value that is longer than its hint foresaw.
  while (separator === undefined && !fits()) field = field.slice(0, -1);
  if (!fits()) return undefined;
  const hex = BigInt(digits.prefix + field).toString(16);
  return { octets: Buffer.from(hex.padStart(2 * length, "0"), "hex"), end: start + field.length };
}

const SHAPES = [
  { shape: /^[\da-f]{1,2}(?::[\da-f]{1,2}){5}$/, hint: "1x:" },
  {
    shape: /^\d+-\d+-\d+,\d+:\d+:\d+\.\d+(?:,[+.-]\d+:\d+)?$/,
    hint: "2d-1d-1d,1d:1d:1d.1d,1a1d:1d",
  },
];

/** With no MIB at hand, a MacAddress and a DateAndTime are still known by their looks. */
export function octetsByShape(text: string): Buffer | undefined {
  const known = SHAPES.find(({ shape }) => shape.test(text));
  return known && octetsByHint(known.hint, text);
}
