import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["build", "dist", "mib-bindings/generated", "examples/*/gen", "test/**/fixtures"] },
  js.configs.recommended,
  // Patterns here often match octets.
  { languageOptions: { globals: globals.node }, rules: { "no-control-regex": "off" } },
  {
    files: ["**/*.{ts,tsx}"],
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
    files: [
      "*.ts",
      "agent/**",
      "codegen/**",
      "manager/**",
      "mib-bindings/**",
      "simulator/**",
      "support/**",
    ],
    rules: { "no-console": "error" },
  },
);
