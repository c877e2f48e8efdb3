// prom-client has one way to ask its workers, and it empties their record of the event loop's delays.
// So the extremes that a poll took away are put back into the next scrape, and the reverse.

export interface Aggregator {
  clusterMetrics(): Promise<string>;
}

/** The longest or shortest delay by series, since one side last asked. */
type Unseen = Map<string, number>;

const EXTREME = /^(\w*nodejs_eventloop_lag_(min|max)_seconds(?:\{.*\})?) (\S+)$/gm;

const pollers = new WeakMap<Aggregator, () => Promise<string>>();

/** Gives the way for polls to ask. Scrapes go on calling `clusterMetrics`, which is wrapped once. */
export function pollerOf(registry: Aggregator): () => Promise<string> {
  const known = pollers.get(registry);
  if (known) return known;
  const ask = registry.clusterMetrics.bind(registry);
  const byPolls: Unseen = new Map();
  const byScrapes: Unseen = new Map();
  const poll = async (): Promise<string> => shared(await ask(), byPolls, byScrapes);
  registry.clusterMetrics = async () => shared(await ask(), byScrapes, byPolls);
  pollers.set(registry, poll);
  return poll;
}

function shared(text: string, byAsker: Unseen, byOther: Unseen): string {
  // Series that have gone are forgotten, as their labels may name a worker.
  const earlier = new Map(byOther);
  byOther.clear();
  const whole = text.replace(
    EXTREME,
    (line, series: string, end: "min" | "max", digits: string) => {
      const delay = Number(digits);
      if (!Number.isFinite(delay)) return line;
      byOther.set(series, Math[end](delay, earlier.get(series) ?? delay));
      return `${series} ${Math[end](delay, byAsker.get(series) ?? delay)}`;
    },
  );
  byAsker.clear();
  return whole;
}
