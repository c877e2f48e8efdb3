import type { Command } from "commander";
import { parseHex } from "../../codegen/decode/hex.js";
import { decodePacket } from "../../codegen/decode/packet.js";
import { kindOfPath } from "../../codegen/find/files.js";
import { refuseCapture } from "../../simulator/recording/capture-magic.js";
import { refuseCaptureFile } from "../../simulator/recording/file.js";
import { InputError } from "../../support/errors.js";
import { decodeText, readUserFile } from "../../support/text.js";
import { mibPathOption, moduleOption, type NamingOptions } from "../module-options.js";
import { nameLibrary } from "../names.js";
import { print } from "../output.js";

/** Room for the largest datagram as a hex dump in UTF-16. */
const MAX_INPUT_BYTES = 1024 * 1024;

const HELP = `
Hex may have spaces, colons or 0x between octets, or be a dump with offsets, as from
"snmpget -d", xxd or Wireshark. Each line of the tree starts with its offset in the packet.

Example:
  mibwright decode 302602010104067075626c6963a019020101020100020100300e300c06082b060102010105000500`;

export function define(command: Command): void {
  command
    .summary("show an SNMP packet as a tree, or where it is broken")
    .description("Shows one SNMP packet as a tree with MIB names, or where it is broken.")
    .argument(
      "<hex-or-file...>",
      "the packet in hex, a file of it in hex or binary, or - for standard input",
    )
    .addOption(moduleOption())
    .addOption(mibPathOption())
    .addHelpText("after", HELP)
    .action(decode);
}

async function decode(words: string[], options: NamingOptions): Promise<void> {
  const packet = await readPacket(words.join(" "));
  const { lines, error } = decodePacket(await nameLibrary(options), packet);
  if (lines.length > 0) print(lines.join("\n"));
  if (error)
    throw new InputError(`the packet is broken at offset ${error.offset}: ${error.message}`);
}

async function readPacket(argument: string): Promise<Uint8Array> {
  const isFile = kindOfPath(argument) !== undefined || /^\S*[./]\S*$/.test(argument);
  if (argument !== "-" && !isFile) return parseHex(argument);
  if (isFile) refuseCaptureFile(argument);
  const bytes = isFile ? readUserFile(argument, MAX_INPUT_BYTES) : await readStandardInput();
  const text = decodeText(bytes);
  // Every packet has tags that are control characters.
  return /[^\s\P{Cc}]/u.test(text) ? bytes : parseHex(text);
}

async function readStandardInput(): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of process.stdin) {
    bytes = Buffer.concat([bytes, chunk as Buffer]);
    refuseCapture("-", bytes);
    if (bytes.length > MAX_INPUT_BYTES)
      throw new InputError(`the input is longer than ${MAX_INPUT_BYTES} bytes`);
  }
  return bytes;
}
