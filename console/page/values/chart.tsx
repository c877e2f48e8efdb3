// A number over the last minutes. A counter is drawn as its rate, as monitoring systems do.
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { ApiValue } from "../../base/schemas.js";
import { ratesOf } from "./rates.js";

export const SAMPLE_EVERY = 1000;
/** For a real agent, the rate is averaged over this many samples. */
const AVERAGED_SAMPLES = 10;
const MAX_POINTS = 300;
const MIN_SECONDS = 20;
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const exact = new Intl.NumberFormat("en");
const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

function optionsFor(element: HTMLElement, label: string): uPlot.Options {
  // A canvas cannot use CSS, and the theme may change, so colours are read at each draw.
  const colour =
    (property: "color" | "caretColor" | "outlineColor" | "accentColor") => (): string =>
      getComputedStyle(element)[property];
  const axis = {
    stroke: colour("color"),
    font: "11px Inter, system-ui, sans-serif",
    ticks: { show: false },
    grid: { stroke: colour("outlineColor"), width: 1 },
  };
  return {
    width: element.clientWidth,
    height: element.clientHeight,
    padding: [8, 28, 0, 0],
    cursor: { drag: { x: false }, y: false },
    scales: {
      x: { range: (_, min, max) => [Math.min(min, max - MIN_SECONDS), max] },
      y: {
        range: (_, min: number | null, max: number | null) =>
          uPlot.rangeNum(Math.min(min ?? 0, 0), Math.max(max ?? 0, 1), 0.1, true),
      },
    },
    axes: [
      {
        ...axis,
        size: 26,
        space: 90,
        values: (_, ticks) => ticks.map((each) => clock.format(each * 1000)),
      },
      { ...axis, size: 56, values: (_, ticks) => ticks.map((each) => compact.format(each)) },
    ],
    series: [
      {
        value: (_, seconds: number | null) =>
          seconds === null ? "" : clock.format(seconds * 1000),
        label: " ",
      },
      {
        label,
        value: (_, height: number | null) => (height === null ? "" : exact.format(height)),
        stroke: colour("accentColor"),
        fill: colour("caretColor"),
        width: 2,
        points: { show: false },
      },
    ],
  };
}

export interface Sample {
  /** Since 1970, by a clock that is never set back. */
  readonly seconds: number;
  readonly value: ApiValue;
  readonly uptime: number;
}

function heightsOf(samples: readonly Sample[], window: number): (number | null)[] {
  const { type } = samples[0]!.value;
  if (!type.startsWith("Counter")) {
    // The text has the scale of the DISPLAY-HINT.
    return samples.map(({ value }) =>
      Number(/^-?\d+\.\d+$/.test(value.text) ? value.text : value.value),
    );
  }
  const counts = samples.map((each) => ({ ...each, count: BigInt(each.value.value!) }));
  // The times are the browser's, so further digits would be noise.
  return ratesOf(counts, type === "Counter64" ? 64 : 32, window).map(
    (rate) => rate && Number(rate.toPrecision(3)),
  );
}

/** Adds each new `sample` to the chart. All must have one type. */
export function Chart({ sample, isCached }: { sample: Sample; isCached: boolean }): VNode {
  const { value } = sample;
  const isRate = value.type.startsWith("Counter");
  const label = isRate ? `${value.units ?? value.name} a second` : (value.units ?? value.name);
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const samples = useRef<Sample[]>([]);

  useLayoutEffect(() => {
    const box = element.current!;
    const made = (plot.current = new uPlot(optionsFor(box, label), [[], []], box));
    const observer = new ResizeObserver(() =>
      made.setSize({ width: box.clientWidth, height: box.clientHeight }),
    );
    observer.observe(box);
    return () => {
      observer.disconnect();
      made.destroy();
    };
  }, [label]);

  useEffect(() => {
    const all = (samples.current = [...samples.current, sample].slice(-MAX_POINTS));
    const heights = heightsOf(all, isCached ? AVERAGED_SAMPLES : 1);
    plot.current!.setData([all.map(({ seconds }) => seconds), heights]);
    plot.current!.setLegend({ idx: all.length - 1 });
  }, [sample]);

  return (
    <div ref={element} class="chart" role="img" aria-label={`A live chart of ${value.name}`} />
  );
}
