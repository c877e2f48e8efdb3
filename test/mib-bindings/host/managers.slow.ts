// Other people's programs do the same jobs on us and on snmpd, and must come to the same results.
import { expect } from "chai";
import { findTool, needs } from "../../support/environment.js";
import { busyHost } from "./fixtures/busy-host.js";
import { needsNamespaces, OURS, SHIPPED, THEIRS } from "./namespace.js";

const PLUGINS = "/usr/lib/nagios/plugins";
const withoutFigures = (text) => text.replace(/\d+(\.\d+)?/g, "N").replace(/ +/g, " ");
const linesWith = (pattern) => (text) =>
  text
    .split("\n")
    .filter((line) => pattern.test(line))
    .join("\n");

/** Runs a command on both agents. What `steady` keeps of the output must be equal, and match `sign`. */
async function expectSame(host, command, sign, steady = (text) => text) {
  const results = [];
  for (const address of [THEIRS, OURS]) {
    const [, port] = address.split(":");
    const script = `export PERL_HASH_SEED=0 MIBDIRS=${SHIPPED} AGENT=${address} PORT=${port}; ${command}`;
    const { status, stdout, stderr } = await host.attempt(script);
    expect(stdout, `${command} at ${address}: ${stderr}${stdout}`).to.match(sign);
    results.push({ status, output: steady(stdout.replaceAll(address, "AGENT")) });
  }
  expect(results[0].output, command).to.not.equal("");
  expect(results[1], command).to.deep.equal(results[0]);
}

describe("the host, to other people's managers", function () {
  this.timeout(300_000);
  needsNamespaces();

  describe("net-snmp's", () => {
    needs("snmpnetstat", "snmpdf", "snmpstatus");
    const ask = (program, flags = "") => `${program} -v2c -c public -t 10 ${flags} $AGENT`;

    it("snmpnetstat", async () => {
      const host = await busyHost();
      const same = (flags, ...rest) => expectSame(host, ask("snmpnetstat", flags), ...rest);
      for (const age of ["", "-CL"]) {
        await same(`${age} -Cn -Cr`, /192\.0\.2\.254/);
        await same(`${age} -Cn -Ca -Cp tcp`, /8080 +ESTABLISHED/, linesWith(/^tcp/));
        await same(`${age} -Cn -Ca -Cp udp`, /5300/, linesWith(/530[01]/));
        await same(`${age} -Cn -Ci`, /near/, withoutFigures);
        for (const protocol of ["ip", "icmp", "tcp", "udp"]) {
          await same(`${age} -Cs -Cp ${protocol}`, /\d/, linesWith(/:$/));
        }
      }
    });

    it("snmpdf and snmpstatus", async () => {
      const host = await busyHost();
      await expectSame(host, ask("snmpdf"), /10240 +4096 +6144 +40%/, linesWith(/ 10240 /));
      await expectSame(host, ask("snmpdf", "-Cu"), /10240 +4096 +6144 +40%/, linesWith(/ 10240 /));
      await expectSame(host, ask("snmpstatus"), /Interfaces: 3, Recv/, (text) =>
        withoutFigures(linesWith(/^Interfaces/)(text)),
      );
    });
  });

  // Debian 12 does not build it. conda-forge's net-snmp has it.
  describe("snmpps", () => {
    needs("snmpps");
    it("lists a process with its arguments", async () => {
      const host = await busyHost();
      const { name } = host.idler;
      for (const flags of ["", "-Cp -Ca"]) {
        const command = `${findTool("snmpps")} -v2c -c public -t 10 ${flags} $AGENT`;
        await expectSame(
          host,
          command,
          new RegExp(flags ? `${name} - word` : name),
          linesWith(new RegExp(name)),
        );
      }
    });
  });

  describe("Nagios's plugins", () => {
    needs("perl");
    it("check memory, load, storage, processes and interfaces", async () => {
      const host = await busyHost();
      const check = (plugin, flags, ...rest) =>
        expectSame(
          host,
          `${PLUGINS}/check_snmp_${plugin}.pl -H 127.0.0.1 -C public -t 30 -p $PORT ${flags}`,
          ...rest,
        );
      for (const version of ["", "-2"]) {
        await check("mem", `${version} -w 100,100 -c 100,100`, /^Ram : .*OK/, withoutFigures);
        await check(
          "load",
          `${version} -T netsl -w 999,999,999 -c 999,999,999`,
          /^Load.*OK/,
          withoutFigures,
        );
        await check("storage", `${version} -m ${host.disk} -w 30 -c 50`, /40%.*WARNING/);
        await check("process", `${version} -n ${host.idler.name} -m 100,200`, /^1 process.*OK/);
        await check(
          "process",
          `${version} -n '${host.idler.name} - word$' -f -A -o 65000`,
          /^1 process/,
        );
        await check("int", `${version} -n near`, /near:UP.*OK/);
      }
      // snmpd has these only after its first minute.
      for (const kind of ["netsc", "stand"]) {
        const command = `${PLUGINS}/check_snmp_load.pl -H 127.0.0.1 -p 1161 -C public -T ${kind} -w 100 -c 100`;
        expect(await host.sh(command)).to.match(/OK/);
      }
    });
  });

  describe("SNMP::Info", () => {
    needs("perl");
    it("finds the interfaces, addresses, neighbours and routes", async () => {
      const host = await busyHost();
      const methods = `interfaces i_type i_mac i_up i_mtu i_pkts_bcast_out64 el_duplex ip_index ip_netmask
        ip_broadcast at_paddr at_netaddr ipRouteNextHop ipr_mask ipv6_index ipv6_n2p_mac`;
      const script = `use SNMP::Info::Layer3; use Data::Dumper;
        $Data::Dumper::Sortkeys = 1;
        # It would load vendor modules too.
        my $modules = \\%SNMP::Info::Layer3::MIBS;
        delete @$modules{grep { !-e "$ENV{MIBDIRS}/$_.txt" } keys %$modules};
        my $info = SNMP::Info::Layer3->new(DestHost => "127.0.0.1", RemotePort => $ENV{PORT},
          Community => "public", Version => 2,
          AutoSpecify => 0, Timeout => 10e6, MibDirs => [$ENV{MIBDIRS}]) or die;
        print "$_ ", Dumper($info->$_()) for qw(${methods});`;
      await expectSame(
        host,
        `perl -e '${script}'`,
        /near[^]*full[^]*255\.255\.255\.0[^]*02:00:00:00:00:07[^]*192\.0\.2\.254/,
      );
    });
  });

  describe("MRTG", () => {
    needs("cfgmaker");
    it("is given the same targets by cfgmaker", async () => {
      const command =
        "cfgmaker --noreversedns --ifref=name --snmp-options=:$PORT:10:::2 public@127.0.0.1";
      const steady = (text) => linesWith(/^(Target|MaxBytes|SetEnv)/)(text).replace(/:116\d/g, "");
      await expectSame(await busyHost(), command, /^Target\[\S+near\]/m, steady);
    });
  });
});
