// LM-SENSORS-MIB. As with snmpd, the three tables share one sequence of indexes.
import { truncateUtf8 } from "../../../support/truncate-utf8.js";
import { readSensors, type Sensor } from "../kernel/hwmon.js";

import type { Host } from "../host.js";
import { onDemand } from "../sampler.js";

export async function serveSensors(host: Host): Promise<void> {
  const { lmSensorsMib } = await import("../../generated/lm-sensors-mib.js");
  const indexes = host.indexes("sensors");
  const sensors = onDemand(async () => {
    const all = await readSensors();
    const labels = new Set<string>();
    const indexed = all.map(({ id, kind, chip, label, value }) => {
      const name = truncateUtf8(labels.has(label) ? `${chip}:${label}` : label, 255);
      labels.add(label);
      return { kind, index: indexes.indexOf(id), name, value };
    });
    indexes.endListing();
    return indexed;
  });
  const table = <Row>(
    wanted: Sensor["kind"],
    rowOf: (index: number, name: string, value: number) => Row,
  ) =>
    sensors.handler((all) =>
      all.flatMap(({ kind, index, name, value }) =>
        kind === wanted && value !== undefined ? [rowOf(index, name, value)] : [],
      ),
    );

  host.serve(lmSensorsMib, {
    lmTempSensorsTable: table(
      "temp",
      (lmTempSensorsIndex, lmTempSensorsDevice, lmTempSensorsValue) => ({
        lmTempSensorsIndex,
        lmTempSensorsDevice,
        lmTempSensorsValue,
      }),
    ),
    lmFanSensorsTable: table("fan", (lmFanSensorsIndex, lmFanSensorsDevice, lmFanSensorsValue) => ({
      lmFanSensorsIndex,
      lmFanSensorsDevice,
      lmFanSensorsValue,
    })),
    lmVoltSensorsTable: table(
      "in",
      (lmVoltSensorsIndex, lmVoltSensorsDevice, lmVoltSensorsValue) => ({
        lmVoltSensorsIndex,
        lmVoltSensorsDevice,
        lmVoltSensorsValue,
      }),
    ),
  });
}
