// From YAML to definitions that can be used. `definitions.ts` holds each document against the schema and gathers the
// sections by name. Each other file gives one section its meaning: it checks what a schema cannot, such as dates that
// overlap or a name that nothing defines, and adds every mistake to `Problems`, so that one load reports them all.

import { versionOn } from "../effective-dates.js";
import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { TableFile } from "../sources.js";
import { standardLayouts } from "../tables/layouts.js";
import { readBalances } from "./balances.js";
import { readContexts } from "./contexts.js";
import { type Definitions, suggestFrom } from "./definitions.js";
import { readElements } from "./elements.js";
import { readFormulaTypes } from "./formula-types.js";
import { readFunctions } from "./functions.js";
import { readGlobals } from "./globals.js";
import { readPaymentFiles } from "./payment-files.js";
import { readPayrolls, readTaxYear } from "./payrolls.js";
import { notFound, TextGroups } from "./texts.js";
import { UserTable } from "./user-tables.js";

export type LinkedDefinitions = Readonly<ReturnType<typeof linkDefinitions>>;

export function linkDefinitions(definitions: Definitions, files: readonly TableFile[], problems: Problems) {
  const layouts = standardLayouts();
  const contexts = readContexts(definitions, problems);
  const taxYear = readTaxYear(definitions, problems);
  const userTables = new NameMap<UserTable>();
  for (const table of definitions.tables.values()) userTables.set(table.name, new UserTable(table, files, problems));
  const linked = {
    definitions,
    layouts,
    contexts,
    globals: readGlobals(definitions, problems),
    lookups: new TextGroups("lookup type", definitions.lookups, problems),
    messages: new TextGroups("application", definitions.messages, problems),
    userTables,
    ...readFunctions(definitions, contexts, problems),
    elements: readElements(definitions, layouts.entries, problems),
    balances: readBalances(definitions, problems),
    taxYear,
    payrolls: readPayrolls(definitions, taxYear, problems),
    formulaTypes: readFormulaTypes(definitions, contexts, problems),
  };
  return { ...linked, paymentFiles: readPaymentFiles(definitions, linked.balances, problems) };
}

export function globalValue({ globals }: LinkedDefinitions, name: string, day: string | undefined): string | undefined {
  const global = globals.get(name);
  if (!global) throw new Error(`the workspace has no global ${name}`);
  return versionOn(global.versions, day, "global", global.name).value;
}

export function tableValue(
  { userTables }: LinkedDefinitions,
  name: string,
  column: string,
  row: string,
  day: string | undefined,
): string {
  const table = userTables.get(name);
  if (!table) throw notFound(`there is no user table '${name}'`, suggestFrom(userTables, name));
  return table.value(column, row, day);
}
