// The console's flags. The rest of the console is loaded only with --ui.
import { type Command, InvalidArgumentError } from "commander";
import { type Address, parseAddress } from "../agent/base/address.js";
import { repeated } from "./arguments.js";

export interface UiOptions {
  ui?: Address | undefined;
  uiHost?: string[] | undefined;
}

export function addUiOptions(command: Command): Command {
  return command
    .option(
      "--ui <host:port>",
      "serve the console, an HTTP API and a page, on an address such as 127.0.0.1:8161; MIBWRIGHT_TOKEN sets its token",
      parseUiAddress,
    )
    .option(
      "--ui-host <name>",
      "another host name by which the console may be called; may be repeated",
      repeated,
    );
}

function parseUiAddress(text: string): Address {
  const bare = text.trim().replace(/^http:\/\/(.*?)\/?$/i, "$1");
  const address = /^udp6?:/i.test(bare) ? undefined : parseAddress(bare);
  if (address) return { ...address, protocol: "tcp" };
  throw new InvalidArgumentError("expected HOST:PORT, such as 127.0.0.1:8161 or [::1]:8161");
}
