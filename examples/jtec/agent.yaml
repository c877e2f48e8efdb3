listen: udp:127.0.0.1:1161
communities:
  - { name: public }
  - { name: private, write: all }
targets:
  - { address: udp:127.0.0.1:1162, version: 2c, community: public }
