// Describes a checked formula for tools, in the shapes of `analysis.ts`.

import type { Type } from "../runtime/format/types.js";
import type {
  FunctionUse,
  InputUse,
  Inspection,
  ItemUse,
  NamedValue,
  Occurrence,
  Position,
  SymbolKind,
} from "./analysis.js";
import type { Checker } from "./checker/checker.js";
import { parameterOf } from "./checker/signatures.js";
import type { VariableSymbol } from "./checker/symbols.js";
import { resolve, resolveScalar } from "./checker/types.js";
import type { Token } from "./lexer/tokens.js";
import { type BuiltinCall, describeNamedUses, entryOf, NAMING_BUILTINS } from "./named-uses.js";
import { constantText, type Expression } from "./parser/syntax.js";

export function inspect(checker: Checker): Inspection {
  const variables = checker.allVariables().sort((a, b) => a.at.offset - b.at.offset);
  const ofKind = (kind: VariableSymbol["kind"]) => variables.filter((one) => one.kind === kind && !one.hasError);
  const contexts = [...checker.contexts.values()].map(
    ({ name, at, type, isChanged, isRead, inferred, typeAssumed }) => {
      return {
        name,
        type: resolveScalar(type),
        ...position(at),
        changed: isChanged,
        read: isRead,
        inferred,
        typeAssumed,
      };
    },
  );
  return {
    name: checker.name,
    type: checker.formulaType,
    dialect: checker.dialect.current,
    inputs: ofKind("input").map(describeInput),
    outputs: [...checker.outputs.values()].map(({ at, variable }) => ({
      ...describeValue(variable),
      name: at.text,
      ...position(at),
    })),
    locals: ofKind("local").map(describeValue),
    items: ofKind("item").map(describeItem),
    globals: ofKind("global").map(describeItem),
    contexts,
    functions: describeFunctions(checker),
    ...describeNamedUses(builtinCalls(checker)),
  };
}

export function position({ line, column }: Position): Position {
  return { line, column };
}

function describeValue({ name, type, at }: VariableSymbol): NamedValue {
  return { name, type: resolve(type), line: at.line, column: at.column };
}

function describeInput(variable: VariableSymbol): InputUse {
  return {
    ...describeValue(variable),
    ...(variable.default && { default: variable.default.value }),
    read: variable.isRead,
  };
}

function describeItem(variable: VariableSymbol): ItemUse {
  const { aliases, elementDefault, definition, inferred, typeAssumed } = variable;
  return {
    ...describeInput(variable),
    aliases,
    ...(elementDefault && { elementDefault: elementDefault.value }),
    ...(definition?.contexts && { contexts: definition.contexts.map((name) => name.toUpperCase()) }),
    inferred,
    typeAssumed,
  };
}

function describeFunctions(checker: Checker): FunctionUse[] {
  const uses = new Map<
    string,
    { use: Omit<FunctionUse, "mightSet" | "calls">; mightSet: Set<string>; calls: FunctionUse["calls"][number][] }
  >();
  for (const call of checker.calls.toSorted((a, b) => a.start.offset - b.start.offset)) {
    const { start, args, signature, inferred, typeAssumed, argumentTypes, modes, result } = call;
    if (signature ? signature.builtin : !inferred) continue;
    const name = signature?.name ?? call.name;
    const variables = args.map((node) => checker.variableOf(node));
    const described = argumentTypes.map((type, index) => {
      const label = (signature && parameterOf(signature, index).name) || variables[index]?.name;
      return { type: resolve(type), mode: modes[index], ...(label ? { name: label } : {}) };
    });
    const returns = resolve(result);
    const key = `${name} ${returns} ${described.map(({ type, mode }) => type + mode)}`;
    const use = { name, ...position(start), arguments: described, returns, inferred, typeAssumed };
    const { mightSet, calls } = entryOf(uses, key, { use, mightSet: new Set<string>(), calls: [] });
    calls.push({ line: start.line, column: start.column, constants: args.map((node) => knownText(checker, node)) });
    for (const [index, variable] of variables.entries()) {
      if (variable?.isOwn && (modes[index] !== "in" || (inferred && variable.kind === "local")))
        mightSet.add(variable.name);
    }
  }
  return [...uses.values()].map(({ use, mightSet, calls }) => ({ ...use, mightSet: [...mightSet], calls }));
}

function builtinCalls(checker: Checker): BuiltinCall[] {
  return checker.calls.flatMap(({ args, start, signature, argumentTypes }) => {
    const builtin = signature?.builtin?.names[0];
    if (!builtin || !NAMING_BUILTINS.has(builtin)) return [];
    const types = argumentTypes.map((type) => resolve(type));
    return { builtin, ...position(start), texts: args.map((node) => knownText(checker, node)), types };
  });
}

function knownText(checker: Checker, node: Expression): string | undefined {
  const variable = checker.variableOf(node);
  return constantText(variable?.kind === "local" && variable.assignments === 1 ? variable.lastValue : node);
}

export function listOccurrences({ references, contextReferences, calls }: Checker): Occurrence[] {
  const occurrences: Occurrence[] = [];
  // Spreading the place into each would make this as slow as all the rest of a check.
  const add = (
    { line, column, length }: Token,
    kind: SymbolKind,
    name: string,
    role: Occurrence["role"],
    type?: Type,
  ) => occurrences.push({ line, column, length, kind, name, type, role });
  for (const { at, variable, role } of references) add(at, variable.kind, variable.name, role, resolve(variable.type));
  for (const { at, context, role } of contextReferences) add(at, "context", at.key, role, resolve(context.type));
  for (const { name, start, signature, result } of calls) {
    if (start.key !== name) continue;
    const type = signature?.returns === "condition" || signature?.returns === "nothing" ? undefined : resolve(result);
    if (signature?.builtin) add(start, "builtin", name, "call", type);
    else add(start, "function", signature?.name ?? name, "call", type);
  }
  return occurrences.sort(byPosition);
}

export function byPosition(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}
