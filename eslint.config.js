import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

/** Imports run one way: each layer lists the paths that it must not reach. */
function layer(files, ...forbidden) {
  const message = "Imports run one way; see docs/architecture.md.";
  const patterns = forbidden.map((regex) => ({ regex, message }));
  return { files, rules: { "no-restricted-imports": ["error", { patterns }] } };
}

const folder = (names) => `^(\\.\\.?/)+(${names})/`;
const entryPoint = "^(\\.\\./)+(index|simulator|jtec|prometheus)\\.js$";

export default defineConfig(
  { ignores: ["dist", "mib-bindings/generated", "examples/*/gen", "test/**/fixtures"] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  {
    files: ["**/*.ts"],
    ignores: ["test/**", "**/*.test.ts"],
    extends: [typescript.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": [
        "error",
        { ignoreArrowShorthand: true, ignoreVoidReturningFunctions: true },
      ],
      // With noUncheckedIndexedAccess, `!` marks an index that the code has already bounded.
      "@typescript-eslint/no-non-null-assertion": "off",
    },
  },
  {
    ignores: ["test/**"],
    rules: {
      "no-restricted-syntax": [
        "error",
        {
          selector: "ImportDeclaration[source.value='zod'][importKind='value'] > ImportSpecifier",
          message: 'Write `import * as z from "zod"`, or the build keeps all of zod.',
        },
      ],
    },
  },
  {
    files: ["test/**", "**/*.test.*"],
    extends: [typescript.configs.recommended],
    languageOptions: { globals: globals.mocha },
  },
  {
    files: ["*.ts", "agent/**", "codegen/**", "mib-bindings/**", "support/**"],
    rules: { "no-console": "error" },
  },
  layer(["support/**"], folder("agent|cli|codegen|mib-bindings"), entryPoint),
  layer(["agent/**"], folder("cli|codegen|mib-bindings"), entryPoint, "^mibwright"),
  layer(
    ["codegen/**"],
    folder("cli|mib-bindings"),
    "^(\\.\\./)+agent/(?!tree/descriptor\\.js$)",
    "^mibwright",
  ),
  layer(["mib-bindings/**"], folder("cli|codegen"), "^mibwright"),
  layer(["*.ts"], folder("cli")),
  layer(["index.ts"], folder("cli|codegen|agent/simulator")),
);
