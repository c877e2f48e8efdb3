// The Jtec manager's history, as the API shows it.
import type { JtecEvent } from "../../mib-bindings/jtec/events.js";
import type { ApiChassisEvent } from "../base/schemas.js";

/** An event with its card's address, and a sentence for people. */
export function describeEvent(event: JtecEvent): ApiChassisEvent {
  const common = { time: event.time.toISOString(), type: event.type };
  switch (event.type) {
    case "managerStateChanged":
      return { ...common, state: event.state, text: `the manager is ${event.state}` };
    case "thresholdExceeded": {
      const counted = event.of === "active" ? "modules present" : "failures";
      const text = `the number of ${counted} is ${event.count}, above the threshold of ${event.threshold}`;
      return { ...common, text };
    }
    case "ignored": {
      const { address } = event.card;
      return { ...common, address, text: `card ${address} is ignored: ${event.message}` };
    }
    default: {
      const { address, identifier, name, state, stateChangeReason } = event.module;
      const what = {
        signedOn: "signed on",
        signedOff: "signed off",
        stateChanged: `is ${state}: ${stateChangeReason}`,
      }[event.type];
      return { ...common, address, identifier, state, text: `${name} ${what}` };
    }
  }
}
