// The layers of the code, which `npm run layers` holds it to. Type imports count.
import { readdirSync } from "node:fs";

/**
 * In each folder, from the top. A part imports only from the parts on later lines. `*` is the
 * folder's own files.
 */
const LAYERS = {
  "": [
    "cli",
    "console config",
    "index.ts",
    "simulator",
    "manager",
    "mib-bindings",
    "codegen",
    "agent",
    "support",
  ],
  "agent/": [
    "*", // Wiring
    "agentx proxy", // Applications
    "delegation",
    "operations notify",
    "manager",
    "handlers", // Objects
    "engine",
    "tree",
    "state",
    "security transport", // Protocol
    "message",
    "config", // Base
    "base",
    "ber",
  ],
  "agent/agentx/": ["master subagent", "*"],
  "agent/handlers/": ["*", "tables", "data", "values"],
  "simulator/": [
    "*",
    "snmpsim capture compare",
    "lab recorder anonymize",
    "network",
    "device files",
    "synthetic recording replacement",
    "base",
  ],
  "console/": ["* page", "api", "lab", "probe", "base"],
  "console/page/": ["*", "views map", "values", "parts", "base styles"],
  "codegen/": [
    "*",
    "export",
    "emit decode lint diff",
    "print",
    "render",
    "load",
    "resolve",
    "find",
    "syntax",
    "model",
  ],
  "mib-bindings/": [
    "*",
    "agent-tables host jtec prometheus opentelemetry rmon schedule extend",
    "system metrics owned-rows",
    "generated mibs thresholds",
  ],
};

const pathOf = (folder, part) =>
  part === "*" ? `^${folder}[^/]+$` : `^${folder}${part.replace(".", "\\.")}(/|$)`;

function rulesFor(folder, lines) {
  const layers = lines.map((line) => line.split(" "));
  const parts = layers.flat();
  if (folder !== "") {
    const found = readdirSync(folder, { withFileTypes: true }).filter((each) => each.isDirectory());
    const stray = found.find(({ name }) => !parts.includes(name));
    if (stray) throw new Error(`${folder}${stray.name}/ is on no layer of .dependency-cruiser.js`);
  }
  return layers.flatMap((layer, at) =>
    layer.flatMap((part) => {
      const notBelow = layers
        .slice(0, at + 1)
        .flat()
        .filter((other) => other !== part);
      if (notBelow.length === 0) return [];
      return {
        name: `${folder}${part} imports only from below`,
        severity: "error",
        from: { path: pathOf(folder, part) },
        to: { path: notBelow.map((other) => pathOf(folder, other)) },
      };
    }),
  );
}

export default {
  forbidden: [
    ...Object.entries(LAYERS).flatMap(([folder, lines]) => rulesFor(folder, lines)),
    { name: "no circle of files", severity: "error", from: {}, to: { circular: true } },
    {
      name: "the compiler sees only descriptors of the agent",
      severity: "error",
      from: { path: "^codegen/", pathNot: "^codegen/(render|decode)/" },
      to: { path: "^agent/", pathNot: "^agent/base/descriptor\\.ts$" },
    },
    {
      name: "translation sees only the agent's descriptors and values",
      severity: "error",
      from: { path: "^codegen/(render|decode)/" },
      to: { path: "^agent/", pathNot: "^agent/(base/descriptor\\.ts$|ber/|handlers/values/)" },
    },
  ],
  options: {
    tsPreCompilationDeps: true,
    tsConfig: { fileName: "tsconfig.json" },
    exclude: { path: "node_modules" },
  },
};
