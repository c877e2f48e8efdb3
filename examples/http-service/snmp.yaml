# The customer's file: who may ask, and where alarms go. SIGHUP reloads these.
listen: udp:127.0.0.1:1161
state: ./state # keeps the settings, the active alarms and their sequence number
communities:
  - { name: public }
users:
  - name: ops
    auth: { protocol: sha256, password: "${OPS_PASSWORD:-change-me-now}" }
    priv: { protocol: aes128, password: "${OPS_PASSWORD:-change-me-now}" }
    write: all
targets:
  - { address: "udp:127.0.0.1:${TRAP_PORT:-1162}", user: ops, type: inform }
