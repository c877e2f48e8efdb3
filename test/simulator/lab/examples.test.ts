import { needs } from "../../support/environment.js";
import { emptyProject, itRuns } from "../../support/pages.js";

describe("the simulator's manual", () => {
  needs("snmpwalk", "snmptrapd", "bash");

  itRuns("docs/simulator.md");
  itRuns("docs/lab-network.md", emptyProject);
  itRuns("examples/campus/README.md");
  itRuns("examples/lab/README.md");
  itRuns("examples/simulator-test/README.md");
});

describe("the pytest example", () => {
  needs("pytest", "snmpget", "bash");

  itRuns("examples/pytest/README.md");
});
