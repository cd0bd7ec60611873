import type { CompileOptions, InferenceHints } from "../../compiler/options.js";
import type { ScalarType, Type } from "../../runtime/format/types.js";
import type { Answers, Scenario } from "./scenario.js";
import { guessType } from "./values.js";

/** What the data shows the compiler. `columns` are further names that have values, each with the type they suggest. */
export function inferenceHints(
  scenario: Scenario,
  columns: ReadonlyMap<string, ScalarType | undefined> = new Map(),
): InferenceHints {
  const { values, contexts, items, functions } = scenario;
  const firstType = ({ cases }: Answers): Type | undefined =>
    cases.map(({ value }) => guessType(value.data)).find(Boolean);
  const types = [
    ...[...functions, ...items].map(([name, answers]) => [name, firstType(answers)] as const),
    ...[...functions].flatMap(([name, { cases }]) =>
      cases.flatMap(({ out }) =>
        [...out].map(([position, { data }]) => [`${name}.${position}`, guessType(data)] as const),
      ),
    ),
    ...[...contexts, ...values].map(([name, { data, asArray }]) => [name, guessType(asArray ?? data)] as const),
    ...columns,
    ...scenario.types,
  ];
  const outArguments = [...functions]
    .map(([name, { cases }]) => [name, [...new Set(cases.flatMap(({ out }) => [...out.keys()]))]] as const)
    .filter(([, positions]) => positions.length > 0);
  return {
    items: [...values.keys(), ...items.keys(), ...columns.keys()],
    outArguments: Object.fromEntries(outArguments),
    types: Object.fromEntries(types.filter((entry): entry is [string, Type] => entry[1] !== undefined)),
  };
}

/** What the user may say of how a formula is compiled. */
export interface CompileChoices extends Pick<CompileOptions, "dialect" | "type"> {
  /** Takes no unknown name for an item or a function. */
  readonly strict?: boolean;
}

export function compileOptions(
  { dialect, type, strict }: CompileChoices,
  scenario: Scenario,
  columns?: ReadonlyMap<string, ScalarType | undefined>,
): CompileOptions {
  return { dialect, type, infer: !strict && inferenceHints(scenario, columns) };
}
