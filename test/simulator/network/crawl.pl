# Crawls a network from one address with SNMP::Info, as Netdisco's discovery does, and prints JSON.
# Usage: crawl.pl lldp|cdp HOST PORT MIB-FOLDER...
use strict;
use warnings;
use JSON::PP;
use SNMP::Info::CDP;
use SNMP::Info::LLDP;
use SNMP::Info::Layer2;

@SNMP::Info::Switch::ISA = qw(SNMP::Info::LLDP SNMP::Info::CDP SNMP::Info::Layer2);
for my $table (qw(MIBS GLOBALS FUNCS MUNGE)) {
    no strict 'refs';
    %{"SNMP::Info::Switch::$table"} = map { %{"${_}::$table"} } reverse @SNMP::Info::Switch::ISA;
}
# It would also load the modules of cable modems, which are not at hand.
delete @SNMP::Info::Switch::MIBS{ grep { /^DOCS-/ } keys %SNMP::Info::Switch::MIBS };

my ($protocol, $seed, $port, @folders) = @ARGV;
my (%devices, @queue);
@queue = ($seed);
while (my $host = shift @queue) {
    next if $devices{$host};
    # A crawl follows whatever it is told, and this one must stay on this machine.
    die "a neighbour has the address $host\n" unless $host =~ /^127\./;
    my $info = SNMP::Info::Switch->new(
        DestHost => $host, RemotePort => $port, Community => 'public', Version => 2,
        AutoSpecify => 0, Timeout => 10e6, MibDirs => \@folders, IgnoreNetSNMPConf => 1,
    ) or die "$host does not answer\n";
    my ($names, $up, $macs) = ($info->i_name, $info->i_up, $info->i_mac);
    my ($ips, $ifs, $ports, $ids) = map { $info->$_(undef, [$protocol]) || {} } qw(c_ip c_if c_port c_id);
    my ($fw_mac, $fw_port, $bp_index) = ($info->fw_mac, $info->fw_port, $info->bp_index);
    $devices{$host} = {
        name       => $info->name,
        serial     => $info->e_serial->{1},
        chassis    => $info->lldp_loc_id,
        descriptions => { map { $info->i_description->{$_} => $names->{$_} } keys %$names },
        up         => { map { $names->{$_} => $up->{$_} } keys %$names },
        macs       => { map { $names->{$_} => $macs->{$_} } keys %$names },
        forwarding => { map { $fw_mac->{$_} => $names->{ $bp_index->{ $fw_port->{$_} } } } keys %{ $fw_mac || {} } },
        neighbours => [
            map +{ port => $names->{ $ifs->{$_} }, address => $ips->{$_}, remotePort => $ports->{$_}, id => $ids->{$_} },
            keys %$ips
        ],
    };
    push @queue, values %$ips;
}
print encode_json(\%devices);
