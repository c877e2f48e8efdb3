import { expect } from "chai";
import { configSchema } from "../../agent/config/schema.js";
import { PduType } from "../../agent/message/pdu.js";
import { Runtime } from "../../agent/runtime.js";
import { requestBytes } from "../support/agents.js";

describe("a dispatcher's tap", () => {
  it("sees an answer before the manager can", () => {
    const { dispatcher } = new Runtime(configSchema.parse({ communities: [{ name: "private" }] }));
    const steps = [];
    dispatcher.tap = {
      received: () => steps.push("received"),
      answered: () => steps.push("answered"),
    };
    const link = { maxSize: 1472, isStream: false, send: () => steps.push("sent") };
    const request = requestBytes(PduType.Get, ["1.3.6.1.2.1.1.5.0"]);
    dispatcher.receive(request, { address: "127.0.0.1", port: 1 }, link);
    expect(steps).to.deep.equal(["received", "answered", "sent"]);
  });
});
