// Debian's Zabbix with a PostgreSQL of its own, in a scratch folder and on loopback only.
import { execFileSync } from "node:child_process";
import { chownSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "../../support/ports.js";
import { launch, netSnmpEnvironment, run, until } from "../../support/processes.js";

export const ZABBIX_PROGRAMS = ["zabbix_server", "psql", "php", "snmptrapd"];

const FRONTEND = "/usr/share/zabbix";
const SQL_FILES = ["schema", "images", "data"].map(
  (name) => `/usr/share/zabbix-server-pgsql/${name}.sql.gz`,
);
const UNUSED_PROCESSES = ["Pingers", "Discoverers", "HTTPPollers", "ProxyPollers", "ODBCPollers"];
const IMPORTED = [
  "groups",
  "templates",
  "valueMaps",
  "items",
  "discoveryRules",
  "triggers",
  "graphs",
];

/** Like `until`, but asks only once a second, since each question costs Zabbix real work. */
export function eventually(probe, describe, patience = 90_000) {
  return until(async () => (await probe()) || (await sleep(1000)), describe, patience);
}

async function succeed(program, args, options) {
  const { status, stderr } = await run(program, args, options);
  if (status !== 0) throw new Error(`${program} failed: ${stderr}`);
}

export class Zabbix {
  folder = mkdtempSync(join(tmpdir(), "mibwright-zabbix-"));
  trapFile = join(this.folder, "traps.log");
  url;
  token;
  #stops = [];

  async start() {
    const [databasePort, serverPort] = [await this.#startDatabase(), await freePort()];
    await this.#startServer(databasePort, serverPort);
    await this.#startFrontend(databasePort, serverPort);
    this.token = await this.call("user.login", { username: "Admin", password: "zabbix" });
  }

  async stop() {
    for (const stop of this.#stops.splice(0).reverse()) await stop();
    rmSync(this.folder, { recursive: true, force: true });
  }

  #launch(program, args, options, signal) {
    const running = launch(program, args, options);
    this.#stops.push(() => running.stop(signal));
    return running;
  }

  async #startDatabase() {
    const bin = join("/usr/lib/postgresql", readdirSync("/usr/lib/postgresql").at(-1), "bin");
    const options = { cwd: this.folder };
    // PostgreSQL refuses to run as root.
    if (process.getuid() === 0) {
      const id = (flag) => Number(execFileSync("id", [flag, "postgres"]));
      Object.assign(options, { uid: id("-u"), gid: id("-g") });
      chownSync(this.folder, options.uid, options.gid);
    }
    const port = await freePort();
    const init = "-D data -U zabbix -A trust -E UTF8 --no-locale --no-sync";
    await succeed(join(bin, "initdb"), init.split(" "), options);
    const serve = `-D data -h 127.0.0.1 -p ${port} -k ${this.folder} -F -c autovacuum=off`;
    const postgres = this.#launch(join(bin, "postgres"), serve.split(" "), options, "SIGQUIT");
    await postgres.printed(/ready to accept connections/);

    const psql = `psql -q -v ON_ERROR_STOP=1 -h 127.0.0.1 -p ${port} -U zabbix postgres`;
    // The default host would poll the machine's own Zabbix agent. Only en_GB needs no locale.
    const last =
      "UPDATE hosts SET status = 1 WHERE status = 0; UPDATE config SET default_lang = 'en_GB'; ANALYZE";
    await succeed("bash", ["-ec", `zcat ${SQL_FILES.join(" ")} | ${psql}; ${psql} -c "${last}"`]);
    return port;
  }

  #startServer(databasePort, port) {
    const settings = {
      AllowRoot: 1,
      ListenIP: "127.0.0.1",
      ListenPort: port,
      DBHost: "127.0.0.1",
      DBPort: databasePort,
      DBName: "postgres",
      DBUser: "zabbix",
      LogType: "console",
      PidFile: join(this.folder, "server.pid"),
      SocketDir: this.folder,
      CacheSize: "128M",
      CacheUpdateFrequency: 3,
      Timeout: 10,
      StartSNMPTrapper: 1,
      SNMPTrapperFile: this.trapFile,
      ...Object.fromEntries(UNUSED_PROCESSES.map((name) => [`Start${name}`, 0])),
    };
    const file = join(this.folder, "server.conf");
    const lines = Object.entries(settings).map(([key, value]) => `${key}=${value}\n`);
    writeFileSync(file, lines.join(""));
    writeFileSync(this.trapFile, "");
    const server = this.#launch("zabbix_server", ["-f", "-c", file], { env: netSnmpEnvironment() });
    return server.printed(/started \[snmp trapper/);
  }

  async #startFrontend(databasePort, serverPort) {
    const settings = join(this.folder, "frontend.php");
    writeFileSync(
      settings,
      `<?php
      $DB = ["TYPE" => "POSTGRESQL", "SERVER" => "127.0.0.1", "PORT" => "${databasePort}",
        "DATABASE" => "postgres", "USER" => "zabbix", "DOUBLE_IEEE754" => true];
      $ZBX_SERVER = "127.0.0.1";
      $ZBX_SERVER_PORT = "${serverPort}";`,
    );
    // Debian fixes the path of those settings in a class, so a copy of the class is loaded first.
    const loader = join(this.folder, "CConfigFile.php");
    const original = readFileSync(join(FRONTEND, "include/classes/core/CConfigFile.php"), "utf8");
    writeFileSync(loader, original.replace("/etc/zabbix/zabbix.conf.php", settings));
    const ini = [
      `auto_prepend_file=${loader}`,
      "memory_limit=2G",
      "post_max_size=64M",
      "max_execution_time=300",
      "opcache.enable_cli=1",
    ];
    const address = `127.0.0.1:${await freePort()}`;
    const args = [...ini.flatMap((line) => ["-d", line]), "-S", address];
    await this.#launch("php", args, { cwd: FRONTEND }).printed(/started/);
    this.url = `http://${address}`;
  }

  async call(method, params) {
    const response = await fetch(`${this.url}/api_jsonrpc.php`, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ jsonrpc: "2.0", id: 1, method, params, auth: this.token }),
    });
    const { result, error } = await response.json();
    if (error) throw new Error(`${method}: ${error.data}`);
    return result;
  }

  /** Imports as the frontend's form does. */
  import(source) {
    const rules = Object.fromEntries(
      IMPORTED.map((kind) => [kind, { createMissing: true, updateExisting: true }]),
    );
    return this.call("configuration.import", { format: "yaml", source, rules });
  }

  /** Resolves to the ID of a new host that has a template, and polls a port of 127.0.0.1. */
  async addHost(host, template, port, macros) {
    const output = ["templateid"];
    const templates = await this.call("template.get", { output, filter: { host: template } });
    const { groupids } = await this.call("hostgroup.create", { name: host });
    const details = { version: 2, community: "public" };
    const { hostids } = await this.call("host.create", {
      host,
      groups: [{ groupid: groupids[0] }],
      templates,
      interfaces: [{ type: 2, main: 1, useip: 1, ip: "127.0.0.1", dns: "", port, details }],
      macros: Object.entries(macros).map(([macro, value]) => ({ macro, value })),
    });
    return hostids[0];
  }

  /** Resolves to a PNG of a graph's last seconds, as the frontend draws it. */
  async drawGraph(graphid, seconds) {
    const login = await fetch(`${this.url}/index.php`, {
      method: "POST",
      body: new URLSearchParams({ name: "Admin", password: "zabbix", enter: "Sign in" }),
      redirect: "manual",
    });
    const cookie = login.headers.getSetCookie().at(-1).split(";")[0];
    const period = { from: `now-${seconds}s`, to: "now", profileIdx: "web.charts.filter" };
    const query = new URLSearchParams({ graphid, width: 760, height: 160, ...period });
    const response = await fetch(`${this.url}/chart2.php?${query}`, { headers: { cookie } });
    return Buffer.from(await response.arrayBuffer());
  }
}
