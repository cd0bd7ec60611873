import type { FunctionDefinition } from "../../runtime/catalog.js";
import { BUILTINS } from "../../runtime/format/builtins/index.js";
import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { Context } from "./contexts.js";
import { type Definition, type Definitions, define, type Named, refer } from "./definitions.js";

export interface HostFunction extends Named {
  readonly signature: FunctionDefinition;
  readonly contexts: readonly Context[];
  /** The name that the workspace's module exports for it. */
  readonly exported: string;
}

export function readFunctions(
  definitions: Definitions,
  known: NameMap<Context>,
  problems: Problems,
): NameMap<HostFunction> {
  const functions = new NameMap<HostFunction>();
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
    const contexts = (definition.contexts ?? []).flatMap(
      (context, index) => refer(known, context, "context", at("contexts", index), problems) ?? [],
    );
    const signature = { returns, parameters, alias, description, contexts: contexts.map((context) => context.name) };
    functions.set(name, { name: name.toUpperCase(), at, signature, contexts, exported: definition.definition ?? name });
  }
  return functions;
}

function checkParameters({ parameters = [], at }: Definition<"functions">, problems: Problems): void {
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
