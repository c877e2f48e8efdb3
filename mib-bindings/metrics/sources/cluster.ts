// The sums over a cluster's workers or over worker threads, as the Prometheus client makes them.
import { within } from "../../../agent/base/deadline.js";
import { messageOf } from "../../../support/errors.js";
import { COLLECT_TIMEOUT, type Family, type ReportProblem } from "../source.js";
import { pollerOf } from "./cluster-lag.js";
import type { EndedWorkers } from "./ended-workers.js";
import { parseExposition } from "./exposition.js";

const RETRY_INTERVAL = 500;

/** By the registry's method that asks the workers. */
const KINDS = {
  clusterMetrics: {
    subject: "the cluster's workers",
    parent: "primary",
    advice: "each must call `new AggregatorRegistry()` as it starts",
  },
  workerMetrics: {
    subject: "the worker threads",
    parent: "main thread",
    advice: "each must call its WorkerRegistry's `shutdown()` before it ends",
  },
};

type Method = keyof typeof KINDS;

export class Workers {
  #isFirst = true;
  #ended: EndedWorkers | undefined;

  private constructor(
    private readonly method: Method,
    private readonly poll: () => Promise<string>,
    private readonly report: ReportProblem,
  ) {}

  /** Returns undefined for a registry that has only its own metrics. */
  static of(registry: object, report: ReportProblem): Workers | undefined {
    const method = (Object.keys(KINDS) as Method[]).find((name) => name in registry);
    return method && new Workers(method, pollerOf(registry, method), report);
  }

  /** `isAlone` says that the registry has no metrics of its own. */
  async collect({ isAlone }: { isAlone: boolean }): Promise<Family[]> {
    const { subject, parent } = KINDS[this.method];
    // At first the workers may be still to come.
    const report = this.#isFirst ? undefined : this.report;
    this.#isFirst = false;
    if (this.method === "clusterMetrics") {
      this.#ended ??= new (await import("./ended-workers.js")).EndedWorkers();
      this.#ended.listen();
    }
    try {
      const families = await this.#askUntilAnswered();
      if (families.length === 0 && isAlone) {
        report?.(subject, `there are none with metrics; call serveMetrics in the ${parent}`);
      }
      return families;
    } catch (cause) {
      report?.(subject, `they are left out: ${messageOf(cause)}`, cause);
      return [];
    }
  }

  pause(): void {
    this.#ended?.stopListening();
  }

  async #ask(): Promise<Family[]> {
    // Taken before asking: a worker that ends after its answer must not count twice.
    const addEnded = this.#ended?.totals();
    const families = parseExposition(await this.poll());
    return addEnded?.(families) ?? families;
  }

  /** A worker that is starting misses the question, and prom-client then waits for it in vain. */
  #askUntilAnswered(): Promise<Family[]> {
    let repeater: NodeJS.Timeout;
    const answer = new Promise<Family[]>((resolve, reject) => {
      const ask = (): unknown => this.#ask().then(resolve, reject);
      repeater = setInterval(ask, RETRY_INTERVAL);
      ask();
    });
    const { advice } = KINDS[this.method];
    const late = (): Error =>
      new Error(`not all have answered within ${COLLECT_TIMEOUT} ms; ${advice}`);
    return within(COLLECT_TIMEOUT, answer, late).finally(() => clearInterval(repeater));
  }
}
