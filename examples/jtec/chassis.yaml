# mibwright serve --jtec examples/jtec/chassis.yaml --config examples/jtec/agent.yaml
#
# Edit this file while the agent runs: add a line and that card signs on, remove one and it signs
# off, add `failed` and it fails.
modules:
  - { address: "01", type: combo, version: 3, serialNumber: A100 }
  - { address: "02", type: resource, version: 1, failed: cbus failure }
