import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import { type Definition, type Definitions, refer } from "./definitions.js";

const LEVELS = { ASG: "assignment", PER: "person" } as const;
const SPANS = { RUN: "run", PTD: "period", MTD: "month", QTD: "quarter", YTD: "tax year", ITD: "all time" } as const;

export interface Dimension {
  readonly name: string;
  readonly level: "assignment" | "person";
  readonly span: (typeof SPANS)[keyof typeof SPANS] | "reset";
  /** Only with the span `reset`. */
  readonly reset?: string;
  readonly every_months?: number;
}

export interface Balance extends Omit<Definition<"balances">, "dimensions"> {
  readonly dimensions: NameMap<Dimension>;
  /** What its bare name reads. */
  readonly defaultDimension?: Dimension;
}

export function readBalances(definitions: Definitions, problems: Problems): NameMap<Balance> {
  const known = readDimensions(definitions, problems);
  const balances = new NameMap<Balance>();
  for (const definition of definitions.balances.values()) {
    const { name, at, default_dimension: bare } = definition;
    const dimensions = new NameMap<Dimension>();
    for (const [index, wanted] of definition.dimensions.entries()) {
      const dimension = refer(known, wanted, "dimension", at("dimensions", index), problems);
      if (dimension) dimensions.set(dimension.name, dimension);
    }
    const defaultDimension = bare ? dimensions.get(bare) : undefined;
    if (bare && !defaultDimension) {
      problems.add(at("default_dimension"), "UNKNOWN_NAME", `${bare} is not among the dimensions of ${name}`);
    }
    balances.set(name, { ...definition, dimensions, defaultDimension });
  }
  return balances;
}

function readDimensions(definitions: Definitions, problems: Problems): NameMap<Dimension> {
  const dimensions = new NameMap<Dimension>();
  for (const [prefix, level] of Object.entries(LEVELS)) {
    for (const [suffix, span] of Object.entries(SPANS)) {
      dimensions.set(`${prefix}_${suffix}`, { name: `${prefix}_${suffix}`, level, span });
    }
  }
  for (const definition of definitions.dimensions.values()) {
    const { name, at, every_months = 1 } = definition;
    // A workspace that defined ASG_MTD before it was standard keeps its own.
    const standard = dimensions.get(name);
    if (standard && standard.span !== "month")
      problems.add(at(), "DUPLICATE_NAME", `${name} is a standard dimension`, "rename it");
    if (every_months < 1) problems.add(at("every_months"), "BAD_VALUE", "every_months must be at least 1");
    dimensions.set(name, { ...definition, span: "reset" });
  }
  return dimensions;
}
