// Compares the types of a released API report with today's, member by member.
import { join } from "node:path";
import ts from "typescript";
import { root } from "../support/environment.js";

/** Only the package makes these, so a function that takes one may ask more of it. */
const HANDLES = /^(Agent|MibLibrary|MibModule|MibNode|MibType)$/;

/** A report's sections, each with its exports and the declarations that it adds to the first's. */
export function sectionsOf(report) {
  return report
    .split(/^## /m)
    .slice(1)
    .map((text) => ({
      name: text.slice(0, text.indexOf("\n")),
      exports: [...text.matchAll(/^export (\w+)$/gm)].map(([, name]) => name),
      body: text.replace(/^.*|^export \w+$/g, "").replace(/^export \w+$/gm, ""),
    }));
}

/** `inputs` are generic types that users write, each with the arguments to try. */
export function narrowingsOf(report, inputs, preamble = "") {
  const [first, ...others] = sectionsOf(report).filter(({ name }) => name !== "Commands");
  const probes = ({ name, body, exports }) =>
    exports
      .filter(
        (each) =>
          new RegExp(`^(function|class) ${each}\\b`, "m").test(body) && each !== "MibLibrary",
      )
      .map((each) => `type Out_${each} = [typeof ${each}, typeof import("${name}").${each}];`)
      .join("\n");
  const text = `import type * as z from "zod";\n${preamble}
    declare namespace Released {
      ${first.body} ${probes(first)}
      ${inputs.map((type, at) => `type In_${at} = [${type}, import("mibwright").${type}];`).join("\n")}
      ${others.map((each, at) => `namespace Entry${at} { ${each.body} ${probes(each)} }`).join("\n")}
    }`;
  const { checker, source } = compile(text);
  const found = [];
  const visit = (node) => {
    const [, side, name] =
      (ts.isTypeAliasDeclaration(node) && /^(In|Out)_(.*)/.exec(node.name.text)) || [];
    if (!side) return node.forEachChild(visit);
    const [old, now] = node.type.elements.map((each) => checker.getTypeFromTypeNode(each));
    found.push(...new Comparison(checker).of(old, now, side === "In", inputs[name] ?? name));
  };
  visit(source);
  return found;
}

function compile(text) {
  const file = join(root, "test", "released", "released.ts");
  const options = {
    strict: true,
    types: [],
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ESNext,
  };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (path) => (path === file ? text : readFile(path));
  const program = ts.createProgram([file], options, host);
  return { checker: program.getTypeChecker(), source: program.getSourceFile(file) };
}

class Comparison {
  #results = new Map();

  constructor(checker) {
    this.checker = checker;
  }

  /** `isInput` tells whether users make values of the type, or get them. */
  of(old, now, isInput, path) {
    const key = `${old.id} ${now.id} ${isInput}`;
    if (!this.#results.has(key)) {
      this.#results.set(key, []); // A type may mention itself.
      this.#results.set(key, this.#compare(old, now, isInput, path));
    }
    return this.#results.get(key);
  }

  #compare(old, now, isInput, path) {
    const { checker } = this;
    const fault = () => [
      `${path}: ${checker.typeToString(old)} became ${checker.typeToString(now)}`,
    ];
    if (old === now || (isInput && HANDLES.test(old.symbol?.name ?? ""))) return [];
    if ((old.flags | now.flags) & ts.TypeFlags.Any) return fault();
    if (old.isUnion() || now.isUnion()) {
      const [olds, nows] = [old, now].map((type) => (type.isUnion() ? type.types : [type]));
      const attempts = (one) => nows.map((other) => this.of(one, other, isInput, path));
      const lost = olds.flatMap((one) =>
        attempts(one).reduce((a, b) =>
          b.length < a.length || (/: .* became/.test(a[0] ?? "") && b.length === a.length) ? b : a,
        ),
      );
      // A result may gain a label, such as a diagnostic's code, but no other kind of value.
      const isNew = (other) =>
        !other.isStringLiteral() &&
        olds.every((one) => this.of(one, other, isInput, path).length > 0);
      return lost.length === 0 && !isInput && nows.some(isNew) ? fault() : lost;
    }
    const isOwn = (type) =>
      type.isIntersection() ||
      (type.flags & ts.TypeFlags.Object &&
        !type.symbol?.declarations?.[0]?.getSourceFile().fileName.includes("/typescript/lib/")) ||
      type.objectFlags & ts.ObjectFlags.Mapped;
    if (checker.isTupleType(old) || !isOwn(old) || !isOwn(now)) {
      const isSameGeneric =
        old.target !== undefined &&
        (old.target === now.target || (checker.isArrayType(old) && checker.isArrayType(now)));
      if (!isSameGeneric)
        return checker.isTypeAssignableTo(...(isInput ? [old, now] : [now, old])) ? [] : fault();
      const [olds, nows] = [old, now].map((type) => checker.getTypeArguments(type));
      return olds.flatMap((each, at) => this.of(each, nows[at], isInput, `${path}[]`));
    }
    return [...this.#members(old, now, isInput, path), ...this.#calls(old, now, isInput, path)];
  }

  #members(old, now, isInput, path) {
    const { checker } = this;
    const isOptional = (member) => member.flags & ts.SymbolFlags.Optional;
    const named = (type) => type.getProperties().filter(({ name }) => !/^(__[@#]|#)/.test(name));
    const demanded = named(now).filter(
      (each) => isInput && !isOptional(each) && !old.getProperty(each.name),
    );
    const [oldEntry, newEntry] = [old, now].map((type) => type.getStringIndexType());
    return [
      ...demanded.map(({ name }) => `${path}.${name} is demanded`),
      ...(oldEntry
        ? this.of(oldEntry, newEntry ?? checker.getNeverType(), isInput, `${path}.*`)
        : []),
      ...named(old).flatMap((member) => {
        const twin = now.getProperty(member.name);
        if (!twin) return `${path}.${member.name} is gone`;
        const types = [member, twin].map((each) => checker.getTypeOfSymbol(each));
        return this.of(...types, isInput, `${path}.${member.name}`);
      }),
    ];
  }

  #calls(old, now, isInput, path) {
    const { checker } = this;
    const signatures = (type) => [...type.getCallSignatures(), ...type.getConstructSignatures()];
    return signatures(old).flatMap((before) => {
      const attempts = signatures(now).map((after) => {
        if (!isInput && after.minArgumentCount > before.minArgumentCount)
          return [`${path} demands more arguments`];
        // A generic one is tried by the released program.
        if (before.typeParameters) return [];
        const parameters = before.parameters.flatMap((parameter, at) => {
          if (!after.parameters[at]) return `${path} lost ${parameter.name}`;
          const types = [parameter, after.parameters[at]].map((each) =>
            checker.getTypeOfSymbol(each),
          );
          return this.of(...types, !isInput, `${path}(${parameter.name})`);
        });
        return [
          ...parameters,
          ...this.of(before.getReturnType(), after.getReturnType(), isInput, `${path}()`),
        ];
      });
      return attempts.sort((a, b) => a.length - b.length)[0] ?? `${path} cannot be called`;
    });
  }
}
