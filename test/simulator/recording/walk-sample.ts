// A device with each kind of value and index that ACME-WALK-MIB has.
import { delimiter, join } from "node:path";
import { root } from "../../support/environment.js";
import { ACME } from "./support.js";

export const FIXTURES = join(root, "test", "simulator", "recording", "fixtures");
const MIB_PATH = [FIXTURES, join(root, "mib-bindings", "mibs")];
/** For net-snmp's programs. */
export const WITH_MIBS = ["-M", MIB_PATH.join(delimiter), "-m", "ACME-WALK-MIB:SNMPv2-MIB"];

const text = (string) => `4x|${Buffer.from(string).toString("hex")}`;
const arcs = (string) => [...Buffer.from(string)].join(".");

export const COLUMNS = {
  text: [
    "plain",
    "",
    "two\nlines",
    "a\r\nb\r\n\r\nc",
    'say "hi" \\ there',
    " padded ",
    "a = b: c",
    "12",
    "00 1A",
  ].map(text),
  octets: [
    ...[
      "plain",
      "",
      'a "b"\\',
      "ends\n",
      "x\n.1.3.6.1.2 = STRING\nSTRING: ",
      "x\n.1.3.6.1.2 = INTEGER: 1\ny",
    ].map(text),
    ...["4x|00", `4x|${"0a80ff".repeat(14)}`, `4x|${"fe".repeat(16)}`],
  ],
  state: ["2|1", "2|-1", "2|7"],
  volts: ["2|1250", "2|-5", "2|0"],
  register: ["66|255", "66|16"],
  load: ["66|4294967295"],
  count: ["65|0"],
  wide: ["70|18446744073709551615"],
  age: ["67|0", "67|8640001", "67|4294967295"],
  host: ["64|192.0.2.1"],
  kind: ["6|0.0", `6|${ACME}`, `6|${ACME}.3.1.3.5.1.97.98`, "6|1.3.6.1.2.1.1.3.0", "6|2.999.1"],
  mac: ["4x|02000a41ff00", "4x|020000414201", text("ABCDEF")],
  date: ["4x|07ea0c15100509002b0100", "4x|07ea010100000000", text("0".repeat(16))],
  flags: ["4x|c040", "4x|00", "4x|0020"],
  opaque: ["68x|9f78043fc00000"],
  endpoint: ["4x|c000020100a1"],
};

export const SAMPLE = [
  `1.3.6.1.2.1.1.1.0|${text("Acme OS\r\nCopyright Acme")}`,
  "1.3.6.1.2.1.1.3.0|67|12345",
  ...Object.values(COLUMNS).flatMap((fields, column) =>
    fields.map((field, row) => `${ACME}.1.1.${column + 2}.${row + 1}|${field}`),
  ),
  `${ACME}.2.1.4.0.0.0.0.0.0|65|1`,
  `${ACME}.2.1.4.1.4.192.0.2.1.192.0.2.2|65|2`,
  `${ACME}.2.1.4.2.16.32.1.13.184${".0".repeat(11)}.1.192.0.2.2|65|3`,
  `${ACME}.2.1.4.16.5.${arcs("a.com")}.192.0.2.2|65|4`,
  `${ACME}.3.1.3.1169175.0.${arcs("x")}|65|5`,
  `${ACME}.3.1.3.17280001.3.${arcs("ops")}.${arcs("my file.txt")}|65|6`,
  `${ACME}.4.1.3.2.0.0.65.66.200.3.1.3.6|4x|0200004142c8`,
  // Its index is printed as that of the second address in `mac` would be.
  `${ACME}.4.1.4.2.0.0.65.66.200.3.1.3.6|2|7`,
];
