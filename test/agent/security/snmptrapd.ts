import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterTest } from "../../support/agents.js";
import { scratchFolder } from "../../support/environment.js";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment } from "../../support/processes.js";

/** net-snmp's receiver, which prints a line for each notification. `lines` go into its configuration. */
export async function snmptrapd(lines, port?) {
  port ??= await freePort();
  const folder = scratchFolder();
  const config = join(folder, "receiver.conf");
  const formats = ["format1 v1 %N %w %q %a|%v\\n", "format2 %P|%v\\n"];
  writeFileSync(config, ["disableAuthorization yes", ...formats, ...lines, ""].join("\n"));
  const address = `udp:127.0.0.1:${port}`;
  const receiver = launch(
    "snmptrapd",
    ["-f", "-Lo", "-X", "-n", "-On", "-C", "-c", config, address],
    {
      env: { ...netSnmpEnvironment(), SNMP_PERSISTENT_DIR: folder },
    },
  );
  afterTest(() => receiver.stop());
  await receiver.printed(/NET-SNMP version/);
  return Object.assign(receiver, { port, address });
}
