// The workers' metrics, as prom-client's AggregatorRegistry sums them in a cluster's primary.
import { within } from "../../../agent/base/deadline.js";
import { messageOf } from "../../../support/errors.js";
import { type ReportProblem, type Family, COLLECT_TIMEOUT } from "../source.js";
import { parseExposition } from "./exposition.js";

const SUBJECT = "the cluster's workers";
const ASK_AGAIN_AFTER = 500;

export class Cluster {
  #isFirst = true;

  constructor(
    private readonly askWorkers: () => Promise<string>,
    private readonly complain: ReportProblem,
  ) {}

  /** `isAlone` says that the registry has no metrics of its own. */
  async collect({ isAlone }: { isAlone: boolean }): Promise<Family[]> {
    // At first the workers may be still to come.
    const complain = this.#isFirst ? undefined : this.complain;
    this.#isFirst = false;
    try {
      const families = parseExposition(await this.#askUntilAnswered());
      if (families.length === 0 && isAlone) {
        complain?.(SUBJECT, "there are none with metrics; call serveMetrics in the primary");
      }
      return families;
    } catch (cause) {
      complain?.(SUBJECT, `they are left out: ${messageOf(cause)}`, cause);
      return [];
    }
  }

  /** A worker that is starting misses the question, and prom-client then waits for it in vain. */
  #askUntilAnswered(): Promise<string> {
    let repeater: NodeJS.Timeout;
    const answer = new Promise<string>((resolve, reject) => {
      const ask = (): unknown =>
        Promise.resolve()
          .then(() => this.askWorkers())
          .then(resolve, reject);
      repeater = setInterval(ask, ASK_AGAIN_AFTER);
      ask();
    });
    const advice = "each must call `new AggregatorRegistry()` as it starts";
    const late = (): Error =>
      new Error(`not all have answered within ${COLLECT_TIMEOUT} ms; ${advice}`);
    return within(COLLECT_TIMEOUT, answer, late).finally(() => clearInterval(repeater));
  }
}
