// For systems and outages that are not at hand.
import { syncBuiltinESMExports } from "node:module";
import { afterTest } from "../support/agents.js";

/** Replaces a property, also of one of Node's modules, until the test ends. */
export function fake(owner, name, value) {
  const original = Object.getOwnPropertyDescriptor(owner, name);
  Object.defineProperty(owner, name, { value, configurable: true });
  syncBuiltinESMExports();
  afterTest(() => {
    if (original) Object.defineProperty(owner, name, original);
    else delete owner[name];
    syncBuiltinESMExports();
  });
}

export const systemError = (code) => Object.assign(new Error(`${code}: as faked`), { code });

/** Sets variables of the environment until the test ends. */
export function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) {
    const original = process.env[name];
    process.env[name] = value;
    afterTest(() =>
      original === undefined ? delete process.env[name] : (process.env[name] = original),
    );
  }
}
