format: 1
seed: 7
listen: udp:127.0.1.1:1161
engineId: 80007ed905{n:08x}
communities:
  - { name: public }
users:
  - name: ops
    auth: { protocol: sha256, password: authpassword }
    priv: { protocol: aes128, password: privpassword }
    write: all

devices:
  # Devices 1 to 20: healthy switches, on 127.0.1.1 to 127.0.1.20.
  - source: switch.snmprec
    count: 20
    range: addresses
    live: true
    overrides: &identity
      sysName.0: sw-{n:03}
      ifPhysAddress.1: 02:00:00:01:{n:04x}
      ifPhysAddress.2: 02:00:00:02:{n:04x}
    behaviours:
      - { type: counter, oid: ifInOctets.1, rate: 12500000 }
      - { type: wander, oid: ifOutQLen, by: 15, min: 0 }

  # Devices 21 and 22: behind a poor line, with a port that flaps and a reboot every hour.
  - source: switch.snmprec
    count: 2
    range: addresses
    overrides: *identity
    behaviours:
      - { type: cycle, oid: ifOperStatus.1, values: [up, dormant], every: 5m }
    faults:
      - { type: delay, by: 200ms, jitter: 100ms }
      - { type: loss, rate: 0.05 }
      - { type: flap, ifIndex: 2, every: 2m, for: 30s }
      - { type: reboot, after: 10m, stagger: 10m, every: 1h, for: 45s }

  # Device 23: a server made from MIBs alone, whose storage table fails, and which later dies.
  - source: [SNMPv2-MIB, HOST-RESOURCES-MIB]
    range: addresses
    faults:
      - { type: error, oid: hrStorageTable }
      - { type: silence, after: 30m }
