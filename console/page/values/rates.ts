// Turns the samples of a counter into its rate.

export interface CounterSample {
  readonly seconds: number;
  readonly count: bigint;
  /** The device's uptime, read just after the counter. */
  readonly uptime: number;
}

/** Over a longer gap, as in a hidden tab, a Counter32 may have wrapped any number of times. */
const MAX_GAP_SECONDS = 10;
/** A fall is a wrap only if that gives a rate within this factor of a nearby one. */
const MAX_RATE_JUMP = 4;
const MIN_AVERAGED = 3;

/**
 * The rate at each sample, or null where it is unknown. It is averaged over `window` samples, since
 * a real agent caches its counters: they rise in steps, and each reading has an unknown age.
 */
export function ratesOf(
  samples: readonly CounterSample[],
  bits: 32 | 64,
  window: number,
): (number | null)[] {
  const increases = increasesOf(samples, bits, window);
  let start = 0;
  return increases.map((increase, at) => {
    if (increase === null) start = at;
    if (at - start < Math.min(window, MIN_AVERAGED)) return null;
    const [from, to] = wholeSteps(increases, Math.max(start, at - window), at);
    const total = increases.slice(from + 1, to + 1).reduce<number>((sum, each) => sum + each!, 0);
    return total / (samples[to]!.seconds - samples[from]!.seconds);
  });
}

/** The increase since the sample before, or null after a gap, a reboot or a reset. */
function increasesOf(
  samples: readonly CounterSample[],
  bits: 32 | 64,
  window: number,
): (number | null)[] {
  const steps = samples.map((sample, at) => {
    const before = samples[at - 1] ?? sample;
    const increase = Number(BigInt.asUintN(bits, sample.count - before.count));
    const seconds = sample.seconds - before.seconds;
    const [hasFallen, hasRebooted] = [sample.count < before.count, sample.uptime < before.uptime];
    return { increase, seconds, rate: increase / seconds || 0, hasFallen, hasRebooted };
  });
  return steps.map(({ increase, seconds, rate, hasFallen, hasRebooted }, at) => {
    if (at === 0 || seconds > MAX_GAP_SECONDS) return null;
    if (!hasFallen) return increase;
    // A reboot between the two reads of a sample shows in the uptime one sample early.
    if (hasRebooted || steps[at - 1]!.hasRebooted) return null;
    const nearby = [
      ...steps.slice(Math.max(at - window, 0), at),
      ...steps.slice(at + 1, at + 1 + window),
    ];
    return nearby.some((other) => rate <= MAX_RATE_JUMP * other.rate) ? increase : null;
  });
}

/** Narrows a range of samples to those at which a regularly rising counter took a step. */
function wholeSteps(
  increases: readonly (number | null)[],
  from: number,
  to: number,
): [number, number] {
  const steps = [...increases.slice(from + 1, to + 1).entries()].flatMap(([offset, increase]) =>
    increase ? from + 1 + offset : [],
  );
  if (steps.length < 2) return [from, to];
  const [first, last] = [steps[0]!, steps.at(-1)!];
  const interval = Math.ceil((last - first) / (steps.length - 1));
  return first - from <= interval && to - last <= interval ? [first, last] : [from, to];
}
