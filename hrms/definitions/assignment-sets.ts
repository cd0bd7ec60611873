// Writes an assignment set's criteria as a formula.

import { NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { Definition, Named } from "./definitions.js";
import { constant, FormulaText, type Operand, type Readable } from "./formula-text.js";
import { SET_TYPE } from "./formula-types.js";
import { typed } from "./values.js";

type Criterion = NonNullable<Definition<"assignment_sets">["criteria"]>[number];

export interface AssignmentSet extends Named {
  /** The user's formula, which runs in place of the generated one. */
  readonly formula?: string;
  readonly generated?: string;
  readonly include: ReadonlySet<string>;
  readonly exclude: ReadonlySet<string>;
}

export function readSets(model: Readable, problems: Problems): NameMap<AssignmentSet> {
  const sets = new NameMap<AssignmentSet>();
  for (const definition of model.definitions.assignment_sets.values()) {
    const { name, at, formula, criteria = [], include = [] } = definition;
    const exclude = new Set(definition.exclude);
    const both = include.findIndex((id) => exclude.has(id));
    if (both >= 0) problems.add(at("include", both), "BAD_VALUE", `${name} includes and excludes ${include[both]}`);
    if (!formula && criteria.length + include.length + exclude.size === 0) {
      problems.add(at(), "MISSING_KEY", `the assignment set ${name} needs criteria, formula, include or exclude`);
    }
    const generated = criteria.length > 0 ? generate(definition, model, problems) : undefined;
    sets.set(name, { name, at, formula, generated, include: new Set(include), exclude });
  }
  return sets;
}

function generate({ name, at, criteria = [] }: Definition<"assignment_sets">, model: Readable, problems: Problems) {
  const text = new FormulaText(model, problems);
  const conditions = criteria.map((criterion, index) => {
    const start = index === 0 ? "IF" : `  ${(criterion.join ?? "and").toUpperCase()}`;
    return `${start} (${condition(criterion, (...path) => at("criteria", index, ...path), text, problems)})`;
  });
  const rest = ["THEN include_flag = 'Y'", "ELSE include_flag = 'N'", "", "RETURN include_flag"];
  return text.finish(SET_TYPE, "assignment set", name, [...conditions, ...rest]);
}

/** As in SQL, an item that is empty meets no comparison. */
function condition(criterion: Criterion, at: Named["at"], text: FormulaText, problems: Problems): string | undefined {
  const { operator = "=", value, other_item: other } = criterion;
  const refuse = (message: string, hint?: string) => void problems.add(at(), "BAD_VALUE", message, hint);
  const left = text.operand(criterion.item, at("item"));
  if (!left) return undefined;
  const given = Number(Boolean(value)) + Number(other !== undefined);
  if (operator === "is empty" || operator === "is not empty") {
    if (given > 0) return refuse(`${operator} takes no value`);
    if (!left.mayBeEmpty) return refuse(`${left.name} is never empty`);
    return operator === "is empty" ? `${left.name} WAS DEFAULTED` : hasValue(left);
  }
  if (given !== 1)
    return refuse("a criterion needs either value or other_item", "for no value, use operator: is empty");
  if (operator.endsWith("like") && left.type !== "text") {
    return refuse(`${operator} compares text, and ${left.name} is a ${left.type}`);
  }
  const right = other === undefined ? undefined : text.operand(other, at("other_item"));
  if (right && right.type !== left.type) {
    return refuse(`${left.name} (${left.type}) cannot be compared with ${right.name} (${right.type})`);
  }
  const plain = value && typed(value, left.type, `the value for ${left.name}`, () => at("value"), problems);
  const guards = [left, right].flatMap((operand) => (operand?.mayBeEmpty ? hasValue(operand) : []));
  const comparison = `${left.name} ${operator.toUpperCase()} ${plain ? constant(plain, left.type) : right?.name}`;
  return [...guards, comparison].join(" AND ");
}

function hasValue({ name }: Operand): string {
  return `NOT ${name} WAS DEFAULTED`;
}
