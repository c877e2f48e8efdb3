listen: systemd:snmp
communities:
  - { name: public, from: [127.0.0.0/8, "::1/128"] }
