// LM-SENSORS-MIB. As with snmpd, the three tables draw on one run of indexes.
import { fitted } from "../../../support/fitted.js";
import { readSensors, type Sensor } from "../kernel/hwmon.js";
import { IndexAllocator } from "../index-allocator.js";
import { type Host, onDemand } from "../host.js";

export async function serveSensors(host: Host): Promise<void> {
  const { lmSensorsMib } = await import("../../generated/lm-sensors-mib.js");
  const numbering = new IndexAllocator(65535);
  const sensors = onDemand(async () => {
    const all = await readSensors();
    const labels = new Set<string>();
    numbering.begin(all.length);
    return all.map(({ id, kind, chip, label, value }) => {
      const name = fitted(labels.has(label) ? `${chip}:${label}` : label, 255);
      labels.add(label);
      return { kind, index: numbering.indexOf(id), name, value };
    });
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
