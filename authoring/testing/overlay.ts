import type { Names, Scenario } from "../scenario/scenario.js";

/** What `over` gives, and whatever else `under` does. Tables, lookups and messages are merged cell by cell. */
export function overlay(under: Scenario, over: Scenario): Scenario {
  // A bare name outranks the sections, so it must give way to a later section that has the name.
  const isReplaced = (name: string): boolean =>
    [over.inputs, over.contexts, over.items].some((section) => section.has(name)) || isRedated(name);
  const isRedated = (name: string): boolean => name === "EFFECTIVE_DATE" && over.date !== undefined;
  return {
    date: over.date ?? under.date,
    systemDate: over.systemDate ?? under.systemDate,
    values: merge(without(under.values, isReplaced), over.values),
    inputs: merge(under.inputs, over.inputs),
    contexts: merge(without(under.contexts, isRedated), over.contexts),
    items: merge(under.items, over.items),
    tables: merge(under.tables, over.tables, (lower, upper) => merge(lower, upper, merge)),
    lookups: merge(under.lookups, over.lookups, merge),
    messages: merge(under.messages, over.messages, merge),
    functions: merge(under.functions, over.functions),
    formulas: merge(under.formulas, over.formulas),
    valueSets: merge(under.valueSets, over.valueSets),
    ruleParameters: merge(under.ruleParameters, over.ruleParameters),
    planBalances: merge(under.planBalances, over.planBalances),
    accrualPlan: merge(under.accrualPlan, over.accrualPlan),
    types: merge(under.types, over.types),
  };
}

/** The entries of `over` come first, since the first range of a table that fits is the one taken. */
function merge<T>(under: Names<T>, over: Names<T>, combine = (_lower: T, upper: T) => upper): Names<T> {
  const merged = new Map(over);
  for (const [name, lower] of under) merged.set(name, over.has(name) ? combine(lower, over.get(name) as T) : lower);
  return merged;
}

function without<T>(names: Names<T>, isDropped: (name: string) => boolean): Names<T> {
  return new Map([...names].filter(([name]) => !isDropped(name)));
}
