format: 1
listen: udp:0.0.0.0:20000
devices:
  - source: [SNMPv2-MIB, IF-MIB]
    count: 400
    live: true
    overrides:
      sysName.0: device-{n}
