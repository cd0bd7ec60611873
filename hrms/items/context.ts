import type { ItemDefinition } from "../../runtime/catalog.js";
import { DataError, MissingContext } from "../../runtime/errors.js";
import type { Contexts } from "../../runtime/host.js";
import { didYouMean, nearest } from "../../runtime/spelling.js";
import { Decimal } from "../../runtime/values/decimal.js";
import type { Input } from "../../runtime/values/value.js";
import type { Balance, Dimension } from "../definitions/balances.js";
import type { Element } from "../definitions/elements.js";
import type { LinkedDefinitions } from "../definitions/index.js";
import { effectiveDay, itemDay, needDay, noVersion } from "../effective-dates.js";
import { itemName } from "../names.js";
import type { Cell, Row } from "../sources.js";
import { isYes, toDecimal } from "../tables/cells.js";
import type { Layout } from "../tables/layouts.js";
import type { Tables } from "../tables/source.js";

import { needsStandIn } from "./stand-ins.js";

const ZERO = Decimal.from(0);

/** What Show Items tells about a database item. */
export interface ItemDescription extends Required<Omit<ItemDefinition, "forbidden" | "typeUnknown">> {
  /** @internal */
  readonly typeUnknown?: boolean;
  /** In upper case. */
  readonly name: string;
  /** The table and column, or the definition, that its value comes from. */
  readonly source: string;
}

export interface Item extends ItemDescription {
  /** `null` is empty and `undefined` is no row. It changes nothing, and may be started again. */
  read(context: ItemContext): Input;
}

export const BY_ASSIGNMENT: readonly string[] = ["ASSIGNMENT_ID"];

/** By name in upper case. */
export interface Items {
  get(name: string): Item | undefined;
  keys(): Iterable<string>;
  values(): Iterable<Item>;
}

export interface ItemModel extends LinkedDefinitions {
  readonly items: Items;
}

/** The assignment exists on no date. */
export class UnknownAssignment extends DataError {}

/**
 * Whom and when a run is about, and the way from there to each row that an item reads. A row that is missing is
 * `undefined`; one that exists only on other dates fails with `NO_DATA_FOUND` and those dates. A payroll run overrides
 * `period`, `lastRun`, `entries` and `balance` to lay its own over the stored ones.
 */
export class ItemContext {
  private assignmentRow?: Row;
  private personRow?: Row;

  constructor(
    readonly model: ItemModel,
    readonly tables: Tables,
    readonly contexts: Contexts,
    readonly day: string | undefined = itemDay(contexts),
  ) {}

  /** The day of rules: formulas, globals and user tables. In a payroll run it is pay day, while `day` is the period's last. */
  get ruleDay(): string | undefined {
    return effectiveDay(this.contexts) ?? this.day;
  }

  /** The same assignment on another day. */
  on(day: string): ItemContext {
    return new ItemContext(this.model, this.tables, { ...this.contexts, EFFECTIVE_DATE: day });
  }

  /** A context that the run lacks is an error, and never a default. The person's follows from the assignment. */
  get(name: string): string {
    const given = this.contexts[name];
    if (given !== undefined && given !== null && given !== "") return String(given);
    if (name === "BUSINESS_GROUP_ID") return String(this.model.definitions.settings.business_group_id ?? 1);
    if (name === "DATE_EARNED" && this.day) return this.day;
    const person = name === "PERSON_ID" && this.contexts.ASSIGNMENT_ID !== undefined && this.assignment().person_id;
    if (person) return person;
    throw new MissingContext(name);
  }

  /** `name` is in upper case. */
  item(name: string): Input {
    const item = this.model.items.get(name);
    if (!item && this.model.definitions.settings.infer) throw needsStandIn("item", name);
    if (!item)
      throw new Error(
        `the workspace has no database item ${name}${didYouMean(nearest(name, this.model.items.keys()))}`,
      );
    return item.read(this);
  }

  assignment(): Row {
    this.assignmentRow ??= this.row(this.model.layouts.assignments, this.get("ASSIGNMENT_ID"));
    if (this.assignmentRow) return this.assignmentRow;
    throw new UnknownAssignment("NO_DATA_FOUND", `there is no assignment ${this.get("ASSIGNMENT_ID")}`);
  }

  person(): Row | undefined {
    this.personRow ??= this.row(this.model.layouts.people, this.assignment().person_id);
    return this.personRow;
  }

  /** The assignments that a person has on the day. */
  assignmentsOf(personId: Cell): Row[] {
    return this.current(this.model.layouts.assignments, personId, "person_id");
  }

  period(): Row | undefined {
    return this.periodOf(this.assignment().payroll);
  }

  /** A period that is listed in `payroll_periods` takes the place of the payroll's own calendar. */
  periodOf(payroll: Cell): Row | undefined {
    if (!payroll) return undefined;
    const table = this.model.layouts.payroll_periods;
    const calendar = this.model.payrolls.get(payroll);
    if (!calendar?.definition.start || this.current(table, payroll).length > 0) {
      const listed = this.row(table, payroll);
      return listed && calendar ? calendar.numbered(listed) : listed;
    }
    const period = calendar.periodOn(needDay(this.day, "the payroll period"));
    if (!period) throw noVersion(`the payroll ${payroll}`, this.day, [{ from: calendar.definition.start }]);
    return period;
  }

  /** The latest run that paid the assignment, as a row of `payroll_runs`. */
  lastRun(): Row | undefined {
    return this.latest(this.model.layouts.payroll_runs, this.assignment().assignment_id);
  }

  /** A recurring entry counts while it is in effect, and another throughout the period in which it starts. */
  entries(element: Element): readonly Row[] {
    const table = this.model.layouts.entries;
    return this.all(table, this.assignment().assignment_id).filter((entry) => {
      if (this.model.elements.get(entry.element ?? "") !== element) return false;
      const { effective_from: from, effective_to: to } = entry;
      if (element.recurring !== false || !from) return this.isCurrent(table, entry);
      const period = this.period();
      const day = needDay(this.day, "the table entries");
      if (period) return `${period.start_date}` <= from && from <= `${period.end_date}`;
      const { payroll } = this.assignment();
      if (payroll && !to) throw this.noPeriods(payroll, element);
      return from <= day && day <= (to ?? from);
    });
  }

  /** A person's balance is the sum of the rows of all the assignments that they have ever had. */
  balance(balance: Balance, dimension: Dimension): Decimal {
    const { assignments, balances } = this.model.layouts;
    const own = this.assignment();
    const owners =
      dimension.level === "person" && own.person_id ? this.all(assignments, own.person_id, "person_id") : [own];
    let total = ZERO;
    for (const id of new Set(owners.map((owner) => owner.assignment_id))) {
      const rows = this.current(balances, id).filter(
        (row) =>
          this.model.balances.get(row.balance ?? "") === balance &&
          balance.dimensions.get(row.dimension ?? "") === dimension,
      );
      const value = this.single(balances, id, rows)?.value;
      if (value) total = total.plus(toDecimal(value, "balances.value"));
    }
    return total;
  }

  /** The rows of a key, whatever their dates. */
  all(table: Layout, key: Cell, column = table.required[0]): readonly Row[] {
    return key ? this.tables.rows(table, column, key) : [];
  }

  current(table: Layout, key: Cell, column?: string): Row[] {
    return this.all(table, key, column).filter((row) => this.isCurrent(table, row));
  }

  /** The version in effect, of the rows that have the key and, if one is named, the rate. */
  row(table: Layout, key: Cell, rate?: string): Row | undefined {
    const all = this.all(table, key);
    const versions = rate === undefined ? all : all.filter((row) => itemName(row.rate ?? "") === rate);
    if (versions.length === 0) return undefined;
    if (versions.length === 1 && this.isCurrent(table, versions[0])) return versions[0];
    const found = this.single(
      table,
      key,
      versions.filter((row) => this.isCurrent(table, row)),
    );
    if (found) return found;
    const spans = versions.map((row) => ({ from: row[table.from], to: row[table.to] }));
    throw noVersion(`${table.required[0]} ${key} in ${table.name}`, this.day, spans);
  }

  /** Of a table of things that happen: those up to the day. */
  past(table: Layout, key: Cell, column?: string): Row[] {
    return this.all(table, key, column).filter(
      (row) => `${row[table.from]}` <= needDay(this.day, `the table ${table.name}`),
    );
  }

  latest(table: Layout, key: Cell): Row | undefined {
    const past = this.past(table, key);
    const last = past.reduce((day, row) => (`${row[table.from]}` > day ? `${row[table.from]}` : day), "");
    return this.single(
      table,
      key,
      past.filter((row) => row[table.from] === last),
    );
  }

  /** The only row, or else the one that is marked `is_primary`. */
  primary(table: Layout, key: Cell, rows: readonly Row[]): Row | undefined {
    const marked = rows.filter((row) => isYes(row.is_primary, `${table.name}.is_primary`));
    return this.single(table, key, marked.length > 0 ? marked : rows);
  }

  single(table: Layout, key: Cell, rows: readonly Row[]): Row | undefined {
    if (rows.length <= 1) return rows[0];
    const when = this.day ? ` on ${this.day}` : "";
    throw new DataError(
      "TOO_MANY_ROWS",
      `${table.name} has ${rows.length} rows for ${key}${when}, where one is needed`,
    );
  }

  private noPeriods(payroll: string, element: Element): Error {
    const { payrolls } = this.model;
    const meant = payrolls.get(payroll)
      ? undefined
      : nearest(
          payroll,
          payrolls.values().map(({ name }) => name),
        );
    const hint = meant ? `did you mean ${meant}?` : "give it a start under payrolls, or rows in payroll_periods";
    return new Error(`an entry of ${element.name} lasts one period, but the payroll ${payroll} has none; ${hint}`);
  }

  private isCurrent(table: Layout, row: Row): boolean {
    const from = row[table.from];
    const to = row[table.to];
    if (!from && !to) return true;
    const day = this.day ?? needDay(this.day, `the table ${table.name}`);
    return (!from || from <= day) && (!to || day <= to);
  }
}
