// A number over the last minutes. A counter is drawn as its rate, as a monitor would.
import type { VNode } from "preact";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import type { ApiValue } from "../../base/schemas.js";

export const SAMPLE_EVERY = 1000;
const MAX_POINTS = 300;
const MIN_SECONDS = 20;
const compact = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });
const exact = new Intl.NumberFormat("en");
const clock = new Intl.DateTimeFormat("en-GB", { timeStyle: "medium" });

function optionsFor(element: HTMLElement, label: string): uPlot.Options {
  // A canvas knows no style sheet, and the theme may change at any time.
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

/** Nothing for a fall that is no wrap, such as a reboot's. */
function gain({ type, value }: ApiValue, before: ApiValue): number | null {
  const bits = type === "Counter64" ? 64 : 32;
  const step = BigInt.asUintN(bits, BigInt(value!) - BigInt(before.value!));
  const hasFallen = BigInt(value!) < BigInt(before.value!);
  return hasFallen && step > 2n ** BigInt(bits - 3) ? null : Number(step);
}

/** Each new object given as `value` is a sample. */
export function Chart({ value }: { value: ApiValue }): VNode {
  const isRate = value.type.startsWith("Counter");
  const label = isRate ? `${value.units ?? value.name} a second` : (value.units ?? value.name);
  const element = useRef<HTMLDivElement>(null);
  const plot = useRef<uPlot | undefined>(undefined);
  const samples = useRef<{ seconds: number; value: ApiValue }[]>([]);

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
    const all = (samples.current = [
      ...samples.current,
      { seconds: Date.now() / 1000, value },
    ].slice(-MAX_POINTS));
    const heights = all.map((sample, at) => {
      // As the DISPLAY-HINT scales it.
      if (!isRate)
        return /^-?\d+\.\d+$/.test(sample.value.text)
          ? Number(sample.value.text)
          : Number(sample.value.value);
      const before = all[at - 1];
      const gained = before ? gain(sample.value, before.value) : null;
      if (gained === null) return null;
      // The times are the browser's, and bear no more digits.
      return Number((gained / (sample.seconds - before!.seconds)).toPrecision(3));
    });
    plot.current!.setData([all.map(({ seconds }) => seconds), heights]);
    plot.current!.setLegend({ idx: all.length - 1 });
  }, [value]);

  return (
    <div ref={element} class="chart" role="img" aria-label={`A live chart of ${value.name}`} />
  );
}
