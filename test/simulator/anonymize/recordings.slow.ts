// The command on real recordings, as SNMP::Info sees the copy.
import { basename, join } from "node:path";
import { expect } from "chai";
import { needs, scratchFolder, shared } from "../../support/environment.js";
import { cli, netSnmpEnvironment, run } from "../../support/processes.js";
import { startedLab } from "../device/devices.js";
import { recordingIn, sharedFiles, variablesOf } from "../replacement/traces.js";
import { expectNoTrace } from "./copies.js";

const SAME =
  "id model vendor os_ver layers ports orig_i_name i_description i_type i_speed_raw e_model e_swver e_class";
const SIZES = `interfaces i_mac i_alias ip_index ip_netmask at_paddr fw_port qb_fw_port bp_index v_name
  e_serial lldp_rem_id lldp_rem_sysname ipr_mask ipv6_index`;
const SCRIPT = String.raw`use SNMP::Info::Layer3; use JSON::PP;
  my @folders = split /:/, $ENV{MIBDIRS};
  # It would load vendor modules too.
  my $modules = \%SNMP::Info::Layer3::MIBS;
  my %present;
  for my $file (map { glob "$_/*" } @folders) {
    open my $lines, "<", $file or next;
    while (<$lines>) { if (/([\w-]+) +DEFINITIONS/) { $present{$1} = 1; last } }
  }
  delete @$modules{grep { !$present{$_} } keys %$modules};
  my $info = SNMP::Info::Layer3->new(DestHost => "127.0.0.1", RemotePort => $ARGV[0], Community => "public",
    Version => 2, AutoSpecify => 0, Timeout => 10e6, MibDirs => \@folders) or die "no answer";
  my %seen = map { $_ => scalar $info->$_() } qw(${SAME});
  $seen{"size of $_"} = keys %{$info->$_() || {}} for qw(${SIZES});
  print JSON::PP->new->ascii->encode(\%seen);`;

async function report({ port }) {
  const MIBDIRS = ["rfc", "net-snmp", "cisco-cdp"]
    .map((each) => shared("mibs", "vendor", each))
    .join(":");
  const { status, stdout, stderr } = await run("perl", ["-e", SCRIPT, String(port)], {
    env: { ...netSnmpEnvironment(), MIBDIRS },
    timeout: 120_000,
  });
  expect(status, stderr).to.equal(0);
  return JSON.parse(stdout);
}

describe("anonymized recordings", () => {
  needs("shared", "perl");

  it("hold nothing of the original, and are the same device to SNMP::Info", async () => {
    const reports = {};
    for (const file of sharedFiles("recordings")) {
      const out = join(scratchFolder(), "copy.snmprec");
      const makeCopy = async () => {
        const { status, stderr } = await cli(["anonymize", file, "--out", out]);
        expect(status, stderr).to.equal(0);
        return variablesOf(await recordingIn(out));
      };
      await expectNoTrace(variablesOf(await recordingIn(file)), makeCopy, file);

      // SNMP::Info needs an uptime, which partial recordings lack.
      const devices = [file, out].map((source) => ({ source, overrides: { "sysUpTime.0": 100 } }));
      const lab = await startedLab({ listen: "udp:127.0.0.1:0", devices }, { onWarning() {} });
      const [original, copy] = await Promise.all(lab.devices.map(report));
      expect(copy, file).to.eql(original);
      reports[basename(file)] = copy;
      await lab.close();
    }
    const cisco = reports["cisco-c3750.snmprec.bz2"];
    expect(Object.values(cisco.e_model)).to.include("WS-C3750G-12S-S");
    expect(Object.values(cisco.orig_i_name)).to.include("Gi1/0/1");
    expect(reports["huawei-s12704.snmprec.bz2"]["size of at_paddr"]).to.be.above(100);
  });
});
