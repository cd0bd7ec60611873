import type { FunctionDefinition } from "../../runtime/catalog.js";
import { BUILTINS } from "../../runtime/format/builtins/index.js";
import { itemName, NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { Context } from "./contexts.js";
import { type Definition, type Definitions, define, type Named, refer } from "./definitions.js";

export interface HostFunction extends Named {
  readonly signature: FunctionDefinition;
  readonly contexts: readonly Context[];
  /** The name that the workspace's module exports for it. */
  readonly exported: string;
}

/** Those that the workspace's module implements, and the signatures of those that stand-ins give. */
export function readFunctions(
  definitions: Definitions,
  known: NameMap<Context>,
  problems: Problems,
): { functions: NameMap<HostFunction>; standInFunctions: Map<string, FunctionDefinition[]> } {
  const functions = new NameMap<HostFunction>();
  const standInFunctions = new Map<string, FunctionDefinition[]>();
  const taken = new NameMap<Named>();
  const builtins = new Set(BUILTINS.filter(({ since }) => !since).flatMap(({ names }) => names));
  for (const definition of definitions.functions.values()) {
    const { name, alias, at, returns, parameters, description } = definition;
    for (const spelling of alias
      ? [
          { name, at },
          { name: alias, at: () => at("alias") },
        ]
      : [{ name, at }]) {
      define(taken, spelling, problems);
      if (builtins.has(spelling.name.toUpperCase())) {
        problems.add(spelling.at(), "DUPLICATE_NAME", `${spelling.name} is a built-in function`, "rename it");
      } else if (!/^\p{L}[\p{L}\p{N}_]*$/u.test(spelling.name)) {
        problems.add(
          spelling.at(),
          "BAD_VALUE",
          `a formula cannot call ${spelling.name}`,
          "use letters, digits and underscores",
        );
      }
    }
    if (definition.class === "external" && definition.contexts?.length) {
      problems.add(
        at("contexts"),
        "BAD_VALUE",
        `${name} is external, so it takes no contexts`,
        "make its class user defined",
      );
    }
    checkParameters(definition, problems);
    if (definition.stand_in) {
      if (!definition.parameters_unknown)
        standInFunctions.set(name.toUpperCase(), standInSignatures(definition, problems));
      continue;
    }
    if (definition.overloads) {
      const hint = "add stand_in: true, or give each signature a name of its own";
      problems.add(at("overloads"), "BAD_VALUE", "a function of the module has one signature", hint);
    }
    const contexts = (definition.contexts ?? []).flatMap(
      (context, index) => refer(known, context, "context", at("contexts", index), problems) ?? [],
    );
    const signature = { returns, parameters, alias, description, contexts: contexts.map((context) => context.name) };
    functions.set(name, { name: name.toUpperCase(), at, signature, contexts, exported: definition.definition ?? name });
  }
  return { functions, standInFunctions };
}

/** Nothing here gives their contexts values, so those need not be declared. */
function standInSignatures(definition: Definition<"functions">, problems: Problems): FunctionDefinition[] {
  const { alias, description, overloads = [], at } = definition;
  for (const [index, { parameters }] of overloads.entries())
    checkParameters({ parameters, at: (...path) => at("overloads", index, ...path) }, problems);
  return [definition, ...overloads].map(({ returns, parameters, contexts }) => ({
    returns,
    parameters,
    contexts: contexts?.map(itemName),
    alias,
    description,
  }));
}

function checkParameters(
  { parameters = [], at }: Pick<Definition<"functions">, "parameters" | "at">,
  problems: Problems,
): void {
  const names = new NameMap<Named>();
  for (const [index, { name, optional, continuing }] of parameters.entries()) {
    const refuse = (reason: string) =>
      problems.add(at("parameters", index), "BAD_VALUE", `the parameter ${name} ${reason}`);
    define(names, { name, at: () => at("parameters", index) }, problems);
    if (continuing && !optional) refuse("is continuing, so it must also be optional");
    else if (continuing && index < parameters.length - 1) refuse("is continuing, so it must be the last");
    else if (!optional && parameters[index - 1]?.optional)
      refuse("follows an optional one, so it must be optional too");
  }
}
