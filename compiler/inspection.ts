// Describes a checked formula for tools, in the shapes of `analysis.ts`.

import type { Type } from "../runtime/format/types.js";
import type {
  FormulaUse,
  FunctionUse,
  InputUse,
  Inspection,
  ItemUse,
  NamedValue,
  Occurrence,
  Position,
  TableUse,
} from "./analysis.js";
import type { CheckedCall } from "./checker/calls.js";
import type { Checker } from "./checker/checker.js";
import { parameterOf } from "./checker/signatures.js";
import type { Variable } from "./checker/symbols.js";
import { resolve, resolveScalar } from "./checker/types.js";
import type { Token } from "./lexer/token.js";
import { type Call, constantText, type Expression } from "./parser/syntax.js";

export function inspect(checker: Checker): Inspection {
  const variables = checker.allVariables().sort((a, b) => a.at.offset - b.at.offset);
  const ofKind = (kind: Variable["kind"]) => variables.filter((one) => one.kind === kind && !one.isFaulty);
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
    functions: describeFunctions(checker.calls),
    tables: describeTables(checker.calls),
    lookups: describeLookups(checker.calls),
    formulas: describeFormulas(checker.calls),
  };
}

export function position({ line, column }: Position): Position {
  return { line, column };
}

function describeValue({ name, type, at }: Variable): NamedValue {
  return { name, type: resolve(type), ...position(at) };
}

function describeInput(variable: Variable): InputUse {
  return {
    ...describeValue(variable),
    ...(variable.default && { default: variable.default.value }),
    read: variable.isRead,
  };
}

function describeItem(variable: Variable): ItemUse {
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

function describeFunctions(calls: readonly Call[]): FunctionUse[] {
  const uses = new Map<string, { use: Omit<FunctionUse, "mightSet">; mightSet: Set<string> }>();
  for (const { name: written, start, args, checked } of calls.toSorted((a, b) => a.start.offset - b.start.offset)) {
    const { signature, inferred, typeAssumed, argumentTypes, modes, result } = checked as CheckedCall;
    if (signature ? signature.builtin : !inferred) continue;
    const name = signature?.name ?? written;
    const variables = args.map((node) => (node.kind === "name" ? node.variable : undefined));
    const described = argumentTypes.map((type, index) => {
      const label = (signature && parameterOf(signature, index).name) || variables[index]?.name;
      return { type: resolve(type), mode: modes[index], ...(label ? { name: label } : {}) };
    });
    const returns = resolve(result);
    const key = `${name} ${returns} ${described.map(({ type, mode }) => type + mode)}`;
    const use = { name, ...position(start), arguments: described, returns, inferred, typeAssumed };
    const { mightSet } = entryOf(uses, key, { use, mightSet: new Set<string>() });
    for (const [index, variable] of variables.entries()) {
      if (variable?.isOwn && (modes[index] !== "in" || (inferred && variable.kind === "local")))
        mightSet.add(variable.name);
    }
  }
  return [...uses.values()].map(({ use, mightSet }) => ({ ...use, mightSet: [...mightSet] }));
}

function describeTables(calls: readonly Call[]): TableUse[] {
  const uses = new Map<string, Position & { name: string; columns: Set<string>; rows: Set<string> }>();
  for (const { args, start } of calls.filter((call) => builtinName(call) === "GET_TABLE_VALUE")) {
    const [name, column, row] = args.map(knownText);
    if (!name) continue;
    const use = entryOf(uses, name.toUpperCase(), { name, ...position(start), columns: new Set(), rows: new Set() });
    if (column) use.columns.add(column);
    if (row) use.rows.add(row);
  }
  return [...uses.values()].map((use) => ({ ...use, columns: [...use.columns], rows: [...use.rows] }));
}

function describeLookups(calls: readonly Call[]): Inspection["lookups"] {
  const uses = new Map<string, Position & { type: string }>();
  for (const { args, start } of calls.filter((call) => builtinName(call) === "GET_LOOKUP_MEANING")) {
    const type = knownText(args[0]);
    if (type) entryOf(uses, type.toUpperCase(), { type, ...position(start) });
  }
  return [...uses.values()];
}

/** An EXECUTE is credited with the SET_INPUTs written before it and the GET_OUTPUTs written after it. */
function describeFormulas(calls: readonly Call[]): FormulaUse[] {
  type Entries = Map<string, { name: string; type: Type }>;
  const uses = new Map<string, Position & { name: string; inputs: Entries; outputs: Entries }>();
  let inputs: Entries = new Map();
  let outputs: Entries | undefined;
  for (const call of calls) {
    const builtin = builtinName(call);
    if (builtin !== "EXECUTE" && builtin !== "SET_INPUT" && builtin !== "GET_OUTPUT") continue;
    const name = knownText(call.args[0]);
    if (builtin === "EXECUTE") {
      const fresh = { name: name ?? "", ...position(call.start), inputs: new Map(), outputs: new Map() };
      const use = name ? entryOf(uses, name.toUpperCase(), fresh) : fresh;
      for (const [key, input] of inputs) entryOf(use.inputs, key, input);
      inputs = new Map();
      outputs = use.outputs;
    } else if (name) {
      const value = call.checked?.argumentTypes[1];
      const entry = (value ? { name, type: resolve(value) } : { name }) as { name: string; type: Type };
      (builtin === "SET_INPUT" ? inputs : outputs)?.set(name.toUpperCase(), entry);
    }
  }
  return [...uses.values()].map((use) => ({
    ...use,
    inputs: [...use.inputs.values()],
    outputs: [...use.outputs.values()],
  }));
}

function builtinName({ checked }: Call): string | undefined {
  return checked?.signature?.builtin?.names[0];
}

function knownText(node: Expression): string | undefined {
  const variable = node.kind === "name" ? node.variable : undefined;
  return constantText(variable?.kind === "local" && variable.assignments === 1 ? variable.lastValue : node);
}

function entryOf<Value>(map: Map<string, Value>, key: string, fresh: Value): Value {
  if (!map.has(key)) map.set(key, fresh);
  return map.get(key) as Value;
}

export function listOccurrences({ references, contextReferences, calls }: Checker): Occurrence[] {
  const place = ({ line, column, length }: Token) => ({ line, column, length });
  const occurrences: Occurrence[] = references.map(({ at, variable: { kind, name, type }, role }) => {
    return { ...place(at), kind, name, type: resolve(type), role };
  });
  for (const { name, context, role } of contextReferences) {
    if (context)
      occurrences.push({ ...place(name), kind: "context", name: name.key, type: resolve(context.type), role });
  }
  for (const { name, start, checked } of calls) {
    if (start.key !== name || !checked) continue;
    const { signature, result } = checked;
    const type = signature?.returns === "condition" || signature?.returns === "nothing" ? undefined : resolve(result);
    const kind = signature?.builtin ? "builtin" : "function";
    occurrences.push({
      ...place(start),
      kind,
      name: signature?.builtin ? name : (signature?.name ?? name),
      type,
      role: "call",
    });
  }
  return occurrences.sort(byPosition);
}

export function byPosition(a: Position, b: Position): number {
  return a.line - b.line || a.column - b.column;
}
