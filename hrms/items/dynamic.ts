// The items that balances, rates, absence types, flexfield segments and users' queries give.

import { DataError } from "../../runtime/errors.js";
import { isArrayType } from "../../runtime/format/types.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Balance, Dimension } from "../definitions/balances.js";
import type { Context } from "../definitions/contexts.js";
import { type Definition, type Definitions, type Named, refer } from "../definitions/definitions.js";
import { END_OF_TIME, START_OF_TIME } from "../effective-dates.js";
import { columnName, itemName, type NameMap } from "../names.js";
import type { Problems } from "../problems.js";
import type { Cell } from "../sources.js";
import { toDecimal } from "../tables/cells.js";
import { FLEXFIELDS, type FlexfieldName, type Layouts } from "../tables/layouts.js";
import { type Query, splitQuery } from "../tables/query.js";
import { BY_ASSIGNMENT, type Item, type ItemContext } from "./context.js";
import * as links from "./links.js";
import { column, type Reader } from "./readers.js";
import { declaredItem } from "./stand-ins.js";

const FLEXFIELD_LINKS: Readonly<Record<FlexfieldName, links.Link>> = {
  people: links.person,
  payrolls: links.payroll,
  assignments: links.assignment,
  grades: links.grade,
  absences: links.absence,
  absence_types: links.absenceType,
  person_addresses: links.address,
  events: links.event,
  jobs: links.job,
  contacts: links.contact,
  periods_of_service: links.person,
  recruitment_activities: links.recruitmentActivity,
  position: links.position,
  applications: links.application,
  organization: links.organization,
  grade_kf: links.grade,
  job_kf: links.job,
  pos_kf: links.position,
  group_kf: links.peopleGroup,
};

function item(name: string, description: string, { type, source, always, read }: Reader): Item {
  return { name, type, contexts: BY_ASSIGNMENT, defaultRequired: !always, description, source, read };
}

export const BALANCE_SOURCE = "balances.value";

export function balanceItems(balance: Balance): Item[] {
  const of = (name: string, dimension: Dimension) => {
    const span = dimension.span === "reset" ? `the time since ${dimension.name} was reset` : dimension.span;
    return item(name, `${balance.description ?? balance.name} (${dimension.level}, ${span})`, {
      type: "number",
      source: BALANCE_SOURCE,
      always: true,
      read: (context) => context.balance(balance, dimension),
    });
  };
  const bare = itemName(balance.name);
  const items = balance.dimensions.values().map((dimension) => of(`${bare}_${itemName(dimension.name)}`, dimension));
  return balance.defaultDimension ? [...items, of(bare, balance.defaultDimension)] : items;
}

function rateLink(table: "grade_rates" | "pay_scale_rates", key: string, rate: string): links.Link {
  return { table, row: (context) => context.row(context.model.layouts[table], context.assignment()[key], rate) };
}

export function gradeRateItems({ name }: Named): Item[] {
  const link = rateLink("grade_rates", "grade", itemName(name));
  return ["Value", "Minimum", "Maximum"].map((part) =>
    item(
      itemName(`GRADE ${name} ${part}`),
      `${part} of ${name} for the assignment's grade`,
      column(link, part.toLowerCase()),
    ),
  );
}

export function payScaleItems({ name }: Named): Item[] {
  const link = rateLink("pay_scale_rates", "spine_point", itemName(name));
  return [
    item(itemName(`SPINE ${name} VALUE`), `${name} at the assignment's point on the pay scale`, column(link, "value")),
  ];
}

export function absenceItems({ name, balance, opening = "0" }: Definition<"absence_types">): Item[] {
  const key = itemName(name);
  const read = (context: ItemContext) => {
    let total = Decimal.from(opening);
    for (const { absence_type, duration } of context.past(
      context.model.layouts.absences,
      context.assignment().assignment_id,
    )) {
      if (!duration || itemName(absence_type ?? "") !== key) continue;
      const length = toDecimal(duration, "absences.duration");
      total = balance === "decreasing" ? total.minus(length) : total.plus(length);
    }
    return total;
  };
  const description = `${name} ${balance === "decreasing" ? "left" : "taken"} so far`;
  return [item(`${key}_CUM_BALANCE`, description, { type: "number", source: "absences.duration", always: true, read })];
}

/** Also gives the flexfield's table the segment's column. */
export function segmentItems(segment: Definitions["segments"][number], layouts: Layouts, problems: Problems): Item[] {
  const { flexfield, name, type = "text" } = segment;
  const table = layouts[FLEXFIELDS[flexfield]];
  const heading = columnName(segment.column ?? name);
  const existing = table.columns.get(heading) ?? type;
  if (existing === type) table.columns.set(heading, type);
  else {
    const message = `the column ${heading} of ${table.name} already holds a ${existing}, and this segment is a ${type}`;
    problems.add(segment.at(), "DUPLICATE_NAME", message, "give the segment a column of its own, with column:");
  }
  const description = segment.description ?? `Segment ${name} of the flexfield ${flexfield}`;
  return [item(itemName(`${flexfield} ${name}`), description, column(FLEXFIELD_LINKS[flexfield], heading, type))];
}

/** PostgreSQL's open ends, as Oracle's. As nulls, both would take one default, which is wrong for one of them. */
const OPEN_ENDS = new Map<Cell, string>([
  ["-infinity", START_OF_TIME],
  ["infinity", END_OF_TIME],
]);

export function queryItems(definition: Definition<"items">, known: NameMap<Context>, problems: Problems): Item[] {
  if (definition.query === undefined) return [declaredItem(definition)];
  const { type, at, description = "Defined by a query", default_required: defaultRequired = false } = definition;
  const name = itemName(definition.name);
  const { pieces, contexts, isOneStatement } = splitQuery(definition.query);
  if (definition.contexts)
    problems.add(at("contexts"), "BAD_VALUE", `${name} has the contexts that its query binds`, "leave this out");
  if (!isOneStatement) problems.add(at("query"), "BAD_VALUE", `the query of ${name} must be one statement`);
  if (type.endsWith("_text")) problems.add(at("type"), "BAD_VALUE", "an array item is indexed by number, from 1");
  const parameters = contexts.map((context) => ({
    context,
    type: refer(known, context, "context", at("query"), problems)?.type ?? "text",
  }));
  const query: Query = { item: name, pieces, parameters };
  const read = (context: ItemContext) => {
    const found = context.tables.query(
      query,
      parameters.map(({ context: key, type }) => context.get(key).slice(0, type === "date" ? 10 : undefined)),
    );
    const cells = type.startsWith("date") ? found.map((cell) => OPEN_ENDS.get(cell) ?? cell) : found;
    if (isArrayType(type)) return cells;
    if (cells.length > 1) throw new DataError("TOO_MANY_ROWS", `the query of ${name} gave more than one row`);
    return cells[0];
  };
  const needed = [...new Set(contexts)].filter((context) => context !== "EFFECTIVE_DATE");
  return [{ name, type, contexts: needed, defaultRequired, description, source: "a query", read }];
}
