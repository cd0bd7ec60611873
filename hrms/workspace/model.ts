import type { Catalog } from "../../runtime/catalog.js";
import { type AssignmentSet, readSets } from "../definitions/assignment-sets.js";
import { type Balance, readBalances } from "../definitions/balances.js";
import { type Context, readContexts } from "../definitions/contexts.js";
import { type Definitions, suggestFrom } from "../definitions/definitions.js";
import { type Element, readElements } from "../definitions/elements.js";
import { checkNamesakes } from "../definitions/formula-text.js";
import { type FormulaType, readFormulaTypes } from "../definitions/formula-types.js";
import { type HostFunction, readFunctions } from "../definitions/functions.js";
import { type Global, readGlobals } from "../definitions/globals.js";
import { type PaymentFile, readPaymentFiles } from "../definitions/payment-files.js";
import { type Payroll, readPayrolls, readTaxYear, type TaxYear } from "../definitions/payrolls.js";
import { type Report, readReports } from "../definitions/reports.js";
import { notFound, TextGroups } from "../definitions/texts.js";
import { UserTable } from "../definitions/user-tables.js";
import { versionOn } from "../effective-dates.js";
import { type GbFunction, readGbFunctions } from "../gb/functions.js";
import { gatherItems } from "../items/index.js";
import type { Item } from "../items/item.js";
import { SYSTEM_ITEMS } from "../items/static.js";
import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { TableFile } from "../sources.js";
import { type Layouts, standardLayouts } from "../tables/layouts.js";

/** A workspace's definitions, checked and linked to each other. It holds no HR rows. */
export interface Model {
  readonly definitions: Definitions;
  readonly layouts: Layouts;
  readonly contexts: NameMap<Context>;
  readonly globals: NameMap<Global>;
  readonly lookups: TextGroups;
  readonly messages: TextGroups;
  readonly userTables: NameMap<UserTable>;
  readonly functions: NameMap<HostFunction>;
  readonly elements: NameMap<Element>;
  readonly balances: NameMap<Balance>;
  readonly taxYear: TaxYear;
  readonly payrolls: NameMap<Payroll>;
  readonly items: ReadonlyMap<string, Item>;
  readonly formulaTypes: NameMap<FormulaType>;
  readonly gbFunctions: ReadonlyMap<string, GbFunction>;
  readonly sets: NameMap<AssignmentSet>;
  readonly reports: NameMap<Report>;
  readonly paymentFiles: NameMap<PaymentFile>;
}

export function buildModel(definitions: Definitions, files: readonly TableFile[], problems: Problems): Model {
  const layouts = standardLayouts();
  const contexts = readContexts(definitions, problems);
  const taxYear = readTaxYear(definitions, problems);
  const userTables = new NameMap<UserTable>();
  for (const table of definitions.tables.values()) userTables.set(table.name, new UserTable(table, files, problems));
  const model = {
    definitions,
    layouts,
    contexts,
    globals: readGlobals(definitions, problems),
    lookups: new TextGroups("lookup type", definitions.lookups, problems),
    messages: new TextGroups("application", definitions.messages, problems),
    userTables,
    functions: readFunctions(definitions, contexts, problems),
    elements: readElements(definitions, layouts.entries, problems),
    balances: readBalances(definitions, problems),
    taxYear,
    payrolls: readPayrolls(definitions, taxYear, problems),
    formulaTypes: readFormulaTypes(definitions, contexts, problems),
    gbFunctions: readGbFunctions(definitions),
  };
  const paymentFiles = readPaymentFiles(model, problems);
  const readable = { ...model, paymentFiles, items: gatherItems(model, problems) };
  checkNamesakes(definitions, problems);
  return { ...readable, sets: readSets(readable, problems), reports: readReports(readable, problems) };
}

export function catalogOf(model: Model): Catalog {
  const byName = <T extends { name: string }, Entry>(list: readonly T[], entry: (value: T) => Entry) =>
    Object.fromEntries(list.map((value) => [value.name, entry(value)]));
  const items = [...model.items.values()].filter((item) => !SYSTEM_ITEMS.includes(item));
  return {
    items: byName(items, ({ type, contexts, defaultRequired, description }) => ({
      type,
      contexts,
      defaultRequired,
      description,
    })),
    globals: byName(model.globals.values(), ({ type, description }) => ({ type, description })),
    functions: {
      ...Object.fromEntries([...model.gbFunctions].map(([name, { read: _, ...signature }]) => [name, signature])),
      ...byName(model.functions.values(), ({ signature }) => signature),
    },
    formulaTypes: byName(model.formulaTypes.values(), ({ contract }) => contract),
    contexts: byName(model.contexts.values(), ({ type }) => ({ type })),
  };
}

export function globalValue({ globals }: Model, name: string, day: string | undefined): string | undefined {
  const global = globals.get(name);
  if (!global) throw new Error(`the workspace has no global ${name}`);
  return versionOn(global.versions, day, "global", global.name).value;
}

export function tableValue(
  { userTables }: Model,
  name: string,
  column: string,
  row: string,
  day: string | undefined,
): string {
  const table = userTables.get(name);
  if (!table) throw notFound(`there is no user table '${name}'`, suggestFrom(userTables, name));
  return table.value(column, row, day);
}
