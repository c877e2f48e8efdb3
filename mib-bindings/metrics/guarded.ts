// Asks the program's own functions for values, without being held up by one that fails or hangs.
import { messageOf } from "../../support/errors.js";
import { type ReportProblem, type Family, COLLECT_TIMEOUT } from "./source.js";

export class Asker<Subject extends { readonly name: string }> {
  /** One is not asked again while it owes an answer. */
  readonly #owing = new WeakSet<Subject>();

  constructor(
    private readonly ask: (subject: Subject) => Promise<Family | Family[]>,
    private readonly complain: ReportProblem,
  ) {}

  /** Asks all together, since one may set others, as in prom-client's default metrics. */
  async askAll(subjects: readonly Subject[]): Promise<Family[]> {
    const asked = subjects.filter((subject) => !this.#owing.has(subject));
    if (asked.length === 0) return [];
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      timer = setTimeout(
        reject,
        COLLECT_TIMEOUT,
        new Error(`no answer within ${COLLECT_TIMEOUT} ms`),
      );
    });
    const answers = asked.map((subject) => {
      this.#owing.add(subject);
      const answer = this.ask(subject).finally(() => this.#owing.delete(subject));
      return Promise.race([answer, late]).catch((cause: unknown) => {
        this.complain(subject.name, `it is left out: ${messageOf(cause)}`, cause);
        return [];
      });
    });
    return (await Promise.all(answers).finally(() => clearTimeout(timer))).flat();
  }
}
