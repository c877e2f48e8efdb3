// Prometheus's names for OpenTelemetry's. They fix the OIDs, so these rules are part of the file's format.
import type { MetricType } from "../metrics/source.js";

const UNITS = new Map(
  Object.entries({
    d: "days",
    h: "hours",
    min: "minutes",
    s: "seconds",
    ms: "milliseconds",
    us: "microseconds",
    ns: "nanoseconds",
    By: "bytes",
    KiBy: "kibibytes",
    MiBy: "mebibytes",
    GiBy: "gibibytes",
    TiBy: "tebibytes",
    KBy: "kilobytes",
    MBy: "megabytes",
    GBy: "gigabytes",
    TBy: "terabytes",
    m: "meters",
    V: "volts",
    A: "amperes",
    J: "joules",
    W: "watts",
    g: "grams",
    Cel: "celsius",
    Hz: "hertz",
    "%": "percent",
  }),
);

export const labelName = (key: string): string => key.replace(/[^A-Za-z\d]+/g, "_");

/** A counter `cpu.time` in `s` gives `cpu_time_seconds_total`. */
export function metricName(name: string, unit: string, type: MetricType): string {
  const stem = type === "counter" ? labelName(name).replace(/_total$/, "") : labelName(name);
  const suffix = unit === "1" && type === "gauge" ? "ratio" : unitName(unit);
  const withUnit = !suffix || `_${stem}`.endsWith(`_${suffix}`) ? stem : `${stem}_${suffix}`;
  return type === "counter" ? `${withUnit}_total` : withUnit;
}

/** `By/s` gives `bytes_per_second`. What stands in braces is a remark, and no unit. */
function unitName(unit: string): string {
  const parts = unit.replace(/\{[^{}]*\}/g, "").split("/");
  const [over = "", under] = parts.map((part) => (part === "1" ? "" : (UNITS.get(part) ?? part)));
  const name = under ? `${over}_per_${under.replace(/s$/, "")}` : over;
  return labelName(name).replace(/^_|_$/g, "");
}
