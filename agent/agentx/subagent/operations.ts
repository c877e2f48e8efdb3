// Runs a master's requests on the engine (RFC 2741 section 7.2.3).
import { formatOid, type Oid } from "../../ber/oid.js";
import { LARGEST_DATAGRAM } from "../../config/limits.js";
import type { Engine } from "../../engine/engine.js";
import type { AnsweredRequest } from "../../base/events.js";
import { after, type Pending } from "../../base/pending.js";
import { Failure, type Outcome, TOO_BIG } from "../../message/response.js";
import { getBulk } from "../../operations/get-bulk.js";
import { answerEach, lookUp, lookUpNext } from "../../operations/get.js";
import type { Scope } from "../../operations/scope.js";
import { EVERYTHING } from "../../security/view.js";
import { Overload, Request } from "../../tree/request.js";
import { Clock } from "./clock.js";
import type { ServedRegions } from "./served-regions.js";
import type { Read } from "./payloads.js";

/** The master could not forward a larger response. */
const ROOM = LARGEST_DATAGRAM;
/** AgentX does not identify the requester. */
const NOBODY = { address: "", port: 0 };

/** A request from its arrival to its outcome. */
export interface ActiveRequest {
  readonly scope: Scope;
  /** Emits the `request` event. */
  end(outcome: Outcome): void;
}

export class Operations {
  readonly clock: Clock;

  constructor(
    readonly engine: Engine,
    private readonly served: ServedRegions,
  ) {
    this.clock = new Clock(engine, served);
  }

  /** Never throws or rejects. */
  read(read: Read): Pending<Outcome> {
    const active = this.begin(read.kind, read.context, read.ranges);
    let pending: Pending<Outcome>;
    try {
      pending = runRead(active.scope, read);
      if (pending instanceof Promise) pending = pending.catch((error: unknown) => this.fail(error));
    } catch (error) {
      pending = this.fail(error);
    }
    return after(pending, (found) => {
      // Section 7.2.3 allows only genErr for a variable that cannot be read.
      const isRefused = found instanceof Failure && found !== TOO_BIG;
      const outcome = isRefused ? new Failure("genErr", found.position) : found;
      active.end(outcome);
      return outcome instanceof Failure
        ? outcome
        : this.clock.convertTimeStamps(read.context, outcome);
    });
  }

  begin(
    operation: AnsweredRequest["operation"],
    context: string,
    asked: readonly { oid: Oid }[],
  ): ActiveRequest {
    const { engine } = this;
    const { address } = NOBODY;
    const startedAt = performance.now();
    engine.counters.agentxRequests++;
    const scope = {
      tree: this.served.tree(context),
      // The master does access control and the SNMPv1 mapping.
      view: EVERYTHING,
      hidesCounter64: false,
      request: new Request(engine, "", address, context, asked.length),
    };
    const end = (outcome: Outcome): void => {
      if (!engine.events.has("request")) return;
      const oids = asked.map(({ oid }) => formatOid(oid));
      const status = outcome instanceof Failure ? outcome.status : "noError";
      const milliseconds = performance.now() - startedAt;
      engine.events.emit("request", { operation, address, context, oids, status, milliseconds });
    };
    return { scope, end };
  }

  /** A request that is shed is still answered, or the master would end the session. */
  fail(error: unknown): Failure {
    const { engine } = this;
    if (error instanceof Overload) engine.shed(NOBODY);
    else engine.reportBug(error);
    return new Failure("genErr", 1);
  }
}

function runRead(
  scope: Scope,
  { kind, ranges, nonRepeaters, maxRepetitions }: Read,
): Pending<Outcome> {
  switch (kind) {
    case "get": // Section 7.2.3.1.
      return answerEach(scope, ranges, lookUp, ROOM);
    case "getnext": // Section 7.2.3.2.
      return answerEach(scope, ranges, lookUpNext, ROOM);
    case "getbulk": {
      // Section 7.2.3.3.
      const counts = { nonRepeaters, maxRepetitions, room: ROOM, roomForOne: ROOM };
      return getBulk(scope, ranges, counts);
    }
  }
}
