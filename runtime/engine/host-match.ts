// Stored bytecode was compiled against a catalog that may since have changed. This holds it against the host's.

import type { Catalog, FunctionDefinition } from "../catalog.js";
import { Failure } from "../errors.js";
import type { Call } from "../format/formula.js";
import type { Program } from "./program.js";

const indexes = new WeakMap<object, ReadonlyMap<string, unknown>>();

function find<T>(section: Readonly<Record<string, T>>, name: string): T | undefined {
  if (!indexes.has(section)) {
    indexes.set(section, new Map(Object.entries(section).map(([key, value]) => [key.toUpperCase(), value])));
  }
  return indexes.get(section)?.get(name) as T | undefined;
}

function mismatch(what: string, name: string, compiled: string, offered: string | undefined): Failure {
  const now = offered === undefined ? "no longer has it" : `has it as ${offered}`;
  return new Failure(
    "HOST_MISMATCH",
    `${what} ${name} was compiled as ${compiled}, but the host ${now}; compile the formula again`,
    name,
  );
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

function spell({ parameters = [], returns }: FunctionDefinition): string {
  return `(${parameters.map(({ type, mode = "in" }) => (mode === "in" ? type : `${mode} ${type}`)).join(", ")}) → ${returns}`;
}

/** A section that the catalog leaves out is not checked. */
export function matchHost(program: Program, catalog: Catalog): void {
  for (const { variable, firstUse } of program.fetched) {
    const { kind, name, type } = variable;
    const section = kind === "item" ? catalog.items : kind === "global" ? catalog.globals : undefined;
    const offered = section && find<{ type: string }>(section, name)?.type;
    if (section && offered !== type) throw mismatch(kind, name, type, offered).at(firstUse);
  }
  for (const { instruction } of program.sites) {
    if (instruction.op !== "CALL" || !catalog.functions) continue;
    const call = program.formula.bytecode.calls[instruction.a];
    const overloads = [find(catalog.functions, call.name) ?? []].flat();
    if (overloads.some((overload) => accepts(overload, call))) continue;
    const compiled = spell({ parameters: call.arguments, returns: call.returns });
    throw mismatch("function", call.name, compiled, overloads.map(spell).join(" or ") || undefined).at(instruction);
  }
  program.matchedCatalog = catalog;
}
