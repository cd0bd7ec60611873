// The places where a definition names a formula. A use settles the type of a formula that states none.

import { readHeading } from "../../compiler/lexer/comments.js";
import type { Catalog } from "../../runtime/catalog.js";
import { type Named, refer } from "../definitions/definitions.js";
import type { Element } from "../definitions/elements.js";
import {
  INPUT_VALIDATION_TYPE,
  PAYROLL_TYPE,
  PRORATION_TYPE,
  REPORT_TYPE,
  SET_TYPE,
  SKIP_TYPE,
  TABLE_VALIDATION_TYPE,
  TAPE_TYPE,
} from "../definitions/formula-types.js";
import type { FormulaFiles } from "../definitions/formulas.js";
import { RECORD_KINDS } from "../definitions/payment-files.js";
import { inputValueItems } from "../items/elements.js";
import { itemName, type NameMap } from "../names.js";
import type { Place, Problems } from "../problems.js";
import type { Model } from "./model.js";

interface Use {
  /** Absent where the definition names none. */
  readonly formula?: string;
  readonly type: string;
  readonly at: () => Place;
  /** The items that the formula may not read, each with the reason. */
  readonly forbiddenItems?: () => [item: string, reason: string][];
}

/** A formula with a standard element's name is its generated one, which the user may have edited. */
export function ownFormula({ name, formula, standard }: Element, formulas: NameMap<FormulaFiles>): string | undefined {
  return formula ?? (standard && formulas.get(itemName(name))?.name);
}

export function usesIn({ elements, userTables, definitions }: Model, formulas: NameMap<FormulaFiles>): Use[] {
  const use = (formula: string | undefined, type: string, { at }: Named, ...path: string[]): Use => ({
    formula,
    type,
    at: () => at(...path),
  });
  const entryChecks = elements.values().flatMap((element) =>
    element.inputs.values().map((input): Use => {
      const reason = `it validates ${input.name} of ${element.name}, so it may not read that element's other values`;
      const forbiddenItems = () =>
        element.inputs
          .values()
          .flatMap((other) => (other === input ? [] : inputValueItems(element, other)))
          .filter(({ contexts }) => contexts.length > 0)
          .map(({ name }): [string, string] => [name, reason]);
      return { ...use(input.validation, INPUT_VALIDATION_TYPE, input, "validation"), forbiddenItems };
    }),
  );
  const columns = userTables.values().flatMap((table) => table.columns.values());
  return [
    ...entryChecks,
    ...elements
      .values()
      .flatMap((element) => [
        use(ownFormula(element, formulas), PAYROLL_TYPE, element, "formula"),
        use(element.skip, SKIP_TYPE, element, "skip"),
        use(element.proration_formula, PRORATION_TYPE, element, "proration_formula"),
        ...(element.formula_by_status ?? []).map(([status, formula]) =>
          use(formula, PAYROLL_TYPE, element, "formula_by_status", status),
        ),
      ]),
    ...columns.map((column) => use(column.validation, TABLE_VALIDATION_TYPE, column, "validation")),
    ...definitions.assignment_sets.values().map((set) => use(set.formula, SET_TYPE, set, "formula")),
    ...definitions.reports.values().map((report) => use(report.formula, REPORT_TYPE, report, "formula")),
    ...definitions.payment_files
      .values()
      .flatMap((file) => RECORD_KINDS.map((kind) => use(file[kind]?.formula, TAPE_TYPE, file, kind, "formula"))),
  ];
}

/** Gives each formula its type as the workspace spells it. Refuses the use of one that is missing or of another type. */
export function settleTypes(model: Model, formulas: NameMap<FormulaFiles>, problems: Problems): void {
  const { formulaTypes } = model;
  for (const files of formulas.values()) {
    const versions = files.versions.map((version) => {
      const type = version.type ?? readHeading(version.source).type;
      return { ...version, type: type && (formulaTypes.get(type)?.name ?? type) };
    });
    formulas.set(files.name, { ...files, versions });
  }
  for (const { formula, type, at, forbiddenItems } of usesIn(model, formulas)) {
    const files = formula === undefined ? undefined : refer(formulas, formula, "formula", at(), problems);
    // That type is Fusion's, which the compiler knows without a contract.
    const wanted = formulaTypes.get(type)?.name ?? (type === PRORATION_TYPE ? type : undefined);
    if (!files || !wanted) continue;
    const other = files.versions.find((version) => itemName(version.type ?? wanted) !== itemName(wanted));
    if (other) {
      const message = `this needs a formula of the type ${wanted}, and ${files.name} has the type ${other.type}`;
      problems.add(at(), "WRONG_FORMULA_TYPE", message, `name another formula, or correct the type of ${other.file}`);
      continue;
    }
    const versions = files.versions.map((version) => ({
      ...version,
      type: wanted,
      forbiddenItems: forbiddenItems && { ...version.forbiddenItems, ...Object.fromEntries(forbiddenItems()) },
    }));
    formulas.set(files.name, { ...files, versions });
  }
}

export function catalogFor(catalog: Catalog, forbiddenItems: Readonly<Record<string, string>>): Catalog {
  const items = { ...catalog.items };
  for (const [name, forbidden] of Object.entries(forbiddenItems)) items[name] = { ...items[name], forbidden };
  return { ...catalog, items };
}
