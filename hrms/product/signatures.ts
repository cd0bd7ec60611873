// Which product functions a formula is compiled with, and what its calls of them name.

import type { Analysis, FunctionUse, Inspection, Position } from "../../compiler/analysis.js";
import { analyse } from "../../compiler/compile.js";
import type { Diagnostic } from "../../compiler/diagnostic.js";
import type { CompileOptions, InferenceHints } from "../../compiler/options.js";
import type { Catalog, FunctionDefinition } from "../../runtime/catalog.js";
import { PRODUCT_FUNCTIONS, type ProductFunction, productFunctionFor } from "./functions.js";

type Functions = NonNullable<Catalog["functions"]>;

/** All their signatures, to hold stored bytecode against. */
export const PRODUCT_SIGNATURES: Functions = Object.fromEntries(PRODUCT_FUNCTIONS);

const PRODUCT_NAMES = new RegExp(`\\b(?:${[...PRODUCT_FUNCTIONS.keys()].join("|")})\\b`, "gi");
/** The errors of half-typed text, which no signature causes or cures. */
const SYNTAX_CODES = /^(SYNTAX_ERROR|UNCLOSED_.*|INVALID_CHARACTER)$/;

/**
 * The options with the signatures of the product functions that the formula calls. It leaves out those that the catalog
 * has. When inferring, it also leaves out any that would give the formula an error, so nothing stops compiling.
 */
export function withProductSignatures(source: string, options: CompileOptions = {}): CompileOptions {
  return chooseSignatures(source, options).options;
}

/** An analysis with those options. Choosing them has usually made it already. */
export function analyseWithProductSignatures(source: string, given: CompileOptions): Analysis {
  const { options, analysis } = chooseSignatures(source, given);
  return analysis ?? analyse(source, options);
}

function chooseSignatures(source: string, options: CompileOptions): { options: CompileOptions; analysis?: Analysis } {
  const own = options.catalog?.functions ?? {};
  const words = new Set(source.match(PRODUCT_NAMES)?.map((word) => word.toUpperCase()));
  const mentioned = [...PRODUCT_FUNCTIONS].filter(([name]) => words.has(name));
  if (mentioned.length === 0) return { options };
  const taken = Object.entries(own).flatMap(([name, each]) => [name, ...[each].flat().map(({ alias = "" }) => alias)]);
  let plain: Inspection | undefined;
  const inferred = () => {
    plain ??= analyse(source, options).inspection;
    return plain;
  };
  const candidates = mentioned
    .filter(([name]) => !taken.some((each) => each.toUpperCase() === name))
    .map(([name, overloads]) => [name, besideStandIn(overloads, options.infer, inferred)] as const)
    .filter(([, overloads]) => overloads.length > 0);
  const adding = (functions: Functions, infer = options.infer): CompileOptions => ({
    ...options,
    infer,
    catalog: { ...options.catalog, functions: { ...functions, ...own } },
  });
  const all = adding(Object.fromEntries(candidates));
  const analysis = analyse(source, all);
  const mayBeTheirs = ({ severity, code }: Diagnostic) => severity === "error" && !SYNTAX_CODES.test(code);
  if (!analysis.diagnostics.some(mayBeTheirs)) return { options: all, analysis };

  // Each is tried in turn, while the rest are inferred.
  const kept: Record<string, readonly FunctionDefinition[]> = {};
  const misfits: string[] = [];
  let best = analyse(source, adding({}, options.infer || true));
  for (const [name, overloads] of candidates) {
    const tried = analyse(source, adding({ ...kept, [name]: overloads }, options.infer || true));
    if (errorsIn(tried) > errorsIn(best)) misfits.push(name);
    else [kept[name], best] = [overloads, tried];
  }
  // Without inference a wrong call is an error, unless the signature is one that Oracle has not confirmed.
  for (const name of options.infer ? [] : misfits) {
    const overloads = PRODUCT_FUNCTIONS.get(name) as ProductFunction[];
    const uses = best.inspection.functions.filter((use) => use.name === name);
    kept[name] = overloads[0].doubt
      ? uses.map((use) => ({ parameters: use.arguments, returns: use.returns }))
      : overloads;
  }
  return { options: adding(kept) };
}

function errorsIn({ diagnostics }: Analysis): number {
  return diagnostics.filter(({ severity }) => severity === "error").length;
}

/**
 * Hints about a function come from the user's stand-in for it, whose own shape then counts. The signature is still worth
 * having if it agrees with the stand-in and shows OUT arguments, which a stand-in need not list in full. One that it
 * leaves out keeps any value that the formula gave it. `inferred` describes the formula without our signatures.
 */
function besideStandIn(
  overloads: readonly ProductFunction[],
  infer: CompileOptions["infer"],
  inferred: () => Inspection,
): readonly ProductFunction[] {
  const [{ name, parameters, returns }] = overloads;
  const hints: InferenceHints = typeof infer === "object" ? infer : {};
  const find = <T>(record: Readonly<Record<string, T>> = {}): T | undefined =>
    Object.entries(record).find(([key]) => key.toUpperCase() === name)?.[1];
  const [type, positions] = [find(hints.types), find(hints.outArguments)];
  if (type === undefined && positions === undefined) return overloads;
  const isOut = (position: number): boolean => parameters[position - 1]?.mode === "out";
  if (!parameters.some(({ mode }) => mode) || (type ?? returns) !== returns || !(positions ?? []).every(isOut))
    return [];
  const { functions, inputs } = inferred();
  const hasValue = (index: number) =>
    functions.some(({ name: called, arguments: { [index]: argument }, mightSet }) => {
      if (called !== name || argument?.mode !== "in") return false;
      return [...mightSet, ...inputs.map((input) => input.name)].includes(argument.name ?? "");
    });
  return overloads.map((overload) => ({
    ...overload,
    parameters: overload.parameters.map((each, index) => (hasValue(index) ? { ...each, mode: "in" } : each)),
  }));
}

export function productFunctionOf(use: FunctionUse): ProductFunction | undefined {
  return productFunctionFor(
    use.name,
    use.arguments.map(({ type }) => type),
  );
}

/** A place where a product function is given a name that is known before the run. */
export interface ProductUse extends Position {
  readonly kind: "formula" | "value set" | "rule parameter" | "plan";
  readonly name: string;
  readonly use: FunctionUse;
}

const NAMING: readonly [RegExp, ProductUse["kind"], position: number][] = [
  [/^(CALL_FORMULA|LOOP_CONTROL)$/, "formula", 0],
  [/^GET_VALUE_SET$/, "value set", 0],
  [/^GET_(RVALUE|HDR)_/, "rule parameter", 1],
  [/^GET_PLAN_BALANCE$/, "plan", 0],
];

export function productUses({ functions }: Inspection): ProductUse[] {
  return functions.flatMap((use) => {
    const [, kind, position = 0] = (productFunctionOf(use) && NAMING.find(([names]) => names.test(use.name))) ?? [];
    return use.calls.flatMap(({ line, column, constants: { [position]: name } }) =>
      kind && name ? [{ kind, name, line, column, use }] : [],
    );
  });
}
