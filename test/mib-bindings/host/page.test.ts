import { needs } from "../../support/environment.js";
import { itRuns } from "../../support/pages.js";

describe("the manual on the host", () => {
  needs("snmpget", "bash");

  itRuns("docs/host.md");
});
