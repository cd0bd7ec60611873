// Stored bytecode was compiled against a catalog that may since have changed. This holds it against the host's.

import { type Catalog, type FunctionDefinition, ITEM_LOOKUPS, type ItemDefinition } from "../../catalog.js";
import { Failure } from "../../errors.js";
import { decode } from "../../format/code.js";
import type { Bytecode, Call, Variable } from "../../format/formula.js";
import { OPCODES, type OperandKind } from "../../format/opcodes.js";

const indexes = new WeakMap<object, ReadonlyMap<string, unknown>>();

/** Throws a `Failure` at the first use of what no longer matches. A section that the catalog lacks is not checked. */
export function matchHost(bytecode: Bytecode, catalog: Catalog): void {
  const refuse = (name: string, complaint: string | undefined, kinds: OperandKind[], index: number): void => {
    if (complaint === undefined) return;
    const use = decode(bytecode).find(({ op, a }) => a === index && kinds.includes(OPCODES[op].operands[0]));
    if (use) throw new Failure("HOST_MISMATCH", `${complaint}; compile the formula again`, name).at(use);
  };
  bytecode.variables.forEach((variable, index) => {
    refuse(variable.name, compareValue(variable, catalog), ["variable", "array"], index);
  });
  bytecode.calls.forEach((call, index) => {
    refuse(call.name, compareCall(call, catalog), ["call"], index);
  });
}

function find<T>(section: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  if (!section) return undefined;
  const lookup = ITEM_LOOKUPS.get(section);
  if (lookup) return lookup.get(name) as T | undefined;
  if (!indexes.has(section)) {
    indexes.set(section, new Map(Object.entries(section).map(([key, value]) => [key.toUpperCase(), value])));
  }
  return indexes.get(section)?.get(name) as T | undefined;
}

function differs(what: string, compiled: string, offered: string | undefined): string {
  return `${what} was compiled as ${compiled}, but the host ${offered ? `has it as ${offered}` : "no longer has it"}`;
}

function compareValue(
  { kind, name, type, contexts }: Variable,
  { items, globals, isOpen }: Catalog,
): string | undefined {
  const section = kind === "item" ? items : kind === "global" ? globals : undefined;
  if (!section) return undefined;
  const offered = find<ItemDefinition>(section, name);
  const asOtherKind = kind === "item" ? find(globals, name) && "a global" : find(items, name) && "an item";
  if (offered ? offered.typeUnknown : isOpen && kind === "item" && !asOtherKind) return undefined;
  if (offered?.type !== type) return differs(`${kind} ${name}`, type, offered?.type ?? asOtherKind);
  // A run keeps an item's value for as long as the contexts that it was compiled with stay the same.
  const known = contexts && [...contexts, "EFFECTIVE_DATE"];
  const added = known && offered.contexts?.find((context) => !known.includes(context.toUpperCase()));
  return added && `${kind} ${name} now depends on the context ${added}`;
}

function compareCall(call: Call, { functions, isOpen }: Catalog): string | undefined {
  const overloads = [find(functions, call.name) ?? []].flat();
  if (!functions || overloads.some((overload) => accepts(overload, call))) return undefined;
  if (isOpen && overloads.length === 0) return undefined;
  const compiled = formatSignature({ parameters: call.arguments, returns: call.returns });
  return differs(`function ${call.name}`, compiled, overloads.map(formatSignature).join(" or "));
}

function accepts({ parameters = [], returns }: FunctionDefinition, call: Call): boolean {
  const last = parameters.at(-1);
  const fitEach = call.arguments.every(({ type, mode }, position) => {
    const parameter = parameters[position] ?? (last?.continuing ? last : undefined);
    return parameter?.type === type && (parameter.mode ?? "in") === mode;
  });
  return (
    fitEach && returns === call.returns && parameters.slice(call.arguments.length).every(({ optional }) => optional)
  );
}

function formatSignature({ parameters = [], returns }: FunctionDefinition): string {
  const spelled = parameters.map(({ type, mode = "in" }) => (mode === "in" ? type : `${mode} ${type}`));
  return `(${spelled.join(", ")}) → ${returns}`;
}
