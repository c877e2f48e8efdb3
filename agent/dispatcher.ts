import type { Engine } from "./engine/engine.js";
import { Responder } from "./operations/responder.js";
import { PduDispatcher } from "./pdu-dispatcher.js";

/** An agent's dispatcher, whose application is the command responder. */
export class Dispatcher extends PduDispatcher<Engine> {
  constructor(engine: Engine) {
    super(engine);
    this.register(new Responder(engine, this));
  }
}
