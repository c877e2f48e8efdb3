// prom-client has one way to ask its workers, and that resets their record of the event loop's lag.
// So the extremes that a poll has read are put into the next scrape too, and the reverse.

type Ask = () => Promise<string>;

/** The longest or shortest delay by series, since one side last asked. */
type Unseen = Map<string, number>;

const EXTREME = /^(\w*nodejs_eventloop_lag_(min|max)_seconds(?:\{.*\})?) (\S+)$/gm;

const pollers = new WeakMap<object, Ask>();

/** Returns the function for polls to call. Scrapes go on calling `method`, which is wrapped once. */
export function pollerOf(registry: object, method: string): Ask {
  const known = pollers.get(registry);
  if (known) return known;
  const methods = registry as Record<string, Ask>;
  const ask = methods[method]!.bind(registry);
  const byPolls: Unseen = new Map();
  const byScrapes: Unseen = new Map();
  const poll = async (): Promise<string> => withExtremes(await ask(), byPolls, byScrapes);
  methods[method] = async () => withExtremes(await ask(), byScrapes, byPolls);
  pollers.set(registry, poll);
  return poll;
}

function withExtremes(text: string, byCaller: Unseen, byOther: Unseen): string {
  // Series that have gone are forgotten, as their labels may name a worker.
  const earlier = new Map(byOther);
  byOther.clear();
  const whole = text.replace(
    EXTREME,
    (line, series: string, end: "min" | "max", digits: string) => {
      const delay = Number(digits);
      if (!Number.isFinite(delay)) return line;
      byOther.set(series, Math[end](delay, earlier.get(series) ?? delay));
      return `${series} ${Math[end](delay, byCaller.get(series) ?? delay)}`;
    },
  );
  byCaller.clear();
  return whole;
}
