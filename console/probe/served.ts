import { type Agent, runtimeOf } from "../../agent/agent.js";
import { justPast } from "../../agent/ber/oid.js";
import { isException } from "../../agent/ber/value.js";
import { SnmpError } from "../../agent/message/status.js";
import { walk } from "../../agent/operations/walker.js";
import { EVERYTHING } from "../../agent/security/view.js";
import { Request } from "../../agent/tree/request.js";
import { Tree } from "../../agent/tree/tree.js";
import type { ObservedAgent, GetNext } from "./observed-agent.js";

/** The agent of `serve`, as device 1. */
export function observeAgent(agent: Agent): ObservedAgent {
  const runtime = runtimeOf(agent);
  const { engine } = runtime;
  return {
    number: 1,
    get addresses() {
      return agent.addresses;
    },
    source: "this host",
    runtime,
    sysName: () => agent.system.get("sysName"),
    get contexts() {
      return [...engine.contexts.keys()].filter((context) => context !== "");
    },
    defaultContext: "",
    open(context) {
      const tree = engine.contexts.get(context) ?? new Tree();
      const request = new Request(engine, "console", "", context);
      const scope = { tree, view: EVERYTHING, request, hidesCounter64: false };
      const getNext: GetNext = async (oid) => {
        try {
          const found = await walk(scope, { oid }).next();
          return isException(found.value) ? undefined : found;
        } catch (error) {
          // The agent has logged the handler that failed. The objects after it can still be shown.
          if (!(error instanceof SnmpError)) throw error;
          const failed = tree.from(oid).item;
          return failed && getNext(justPast(failed.oid));
        }
      };
      return getNext;
    },
    has: (oid, context) =>
      (engine.contexts.get(context)?.handlerOf(oid)?.oid.length ?? Infinity) < oid.length,
  };
}
