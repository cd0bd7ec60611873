// The pieces that generated formulas are written with. Users' words enter only as constants and as names of known items.

import type { ItemDefinition } from "../../runtime/catalog.js";
import { SCALAR_TYPES, type ScalarType } from "../../runtime/format/types.js";
import { FormulaDate } from "../../runtime/values/date.js";
import { itemName, NameMap, nearMiss } from "../names.js";
import type { Place, Problems } from "../problems.js";
import { type Definitions, define, type Named } from "./definitions.js";
import type { Global } from "./globals.js";

/** What a generated formula can read. */
export interface Readable {
  readonly items: {
    get(name: string): Pick<ItemDefinition, "type" | "defaultRequired"> | undefined;
    keys(): Iterable<string>;
  };
  readonly globals: NameMap<Global>;
  readonly definitions: Definitions;
}

export interface Operand {
  /** As it stands in a formula. */
  readonly name: string;
  readonly type: ScalarType;
  readonly mayBeEmpty: boolean;
}

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");

/** None of these is ever shown, or meets a criterion. */
const PLACEHOLDERS = { number: "0", text: "' '", date: "'01-JAN-0001' (date)" };

/** `31-JAN-2026`, which every dialect reads. */
export function formatDate(date: string): string {
  const { day, month, year } = FormulaDate.from(date);
  return `${String(day).padStart(2, "0")}-${MONTHS[month - 1]}-${String(year).padStart(4, "0")}`;
}

export function quote(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** The value is spelled plainly. */
export function constant(value: string, type: ScalarType): string {
  if (type === "date") return `${quote(value.length > 10 ? value.replace("T", " ") : formatDate(value))} (date)`;
  return type === "text" ? quote(value) : value;
}

/** A generated formula has the name of its definition. */
export function checkNamesakes({ elements, assignment_sets, reports }: Definitions, problems: Problems): void {
  const generators = new NameMap<Named>();
  const standard = elements.values().filter((element) => element.standard);
  for (const each of [...standard, ...assignment_sets.values(), ...reports.values()])
    define(generators, each, problems);
}

/** Writes one formula, and reports the names that it cannot read. */
export class FormulaText {
  private readonly defaults = new Set<string>();

  constructor(
    private readonly model: Readable,
    private readonly problems: Problems,
  ) {}

  operand(given: string, place: Place): Operand | undefined {
    const { items, globals } = this.model;
    const key = itemName(given);
    const item = items.get(key);
    const type = (item ?? globals.get(key))?.type as ScalarType | undefined;
    if (!type) {
      const near = nearMiss(key, [...items.keys(), ...globals.values().map(({ name }) => name)]);
      const hint = near ? `did you mean ${near}?` : "fastformula items lists them";
      this.problems.add(place, "UNKNOWN_NAME", `there is no database item or global ${given}`, hint);
      return undefined;
    }
    if (!SCALAR_TYPES.includes(type)) {
      this.problems.add(place, "BAD_VALUE", `${key} is an array`, "read it in a formula of your own");
      return undefined;
    }
    const name = /^[A-Z]\w*$/.test(key) ? key : `"${key}"`;
    const mayBeEmpty = Boolean(item?.defaultRequired);
    if (mayBeEmpty) this.defaults.add(`DEFAULT FOR ${name} IS ${PLACEHOLDERS[type]}`);
    return { name, type, mayBeEmpty };
  }

  finish(type: string, origin: string, name: string, statements: readonly string[]): string {
    const heading = [`/* Formula Type: ${type} */`, `/* Generated from the ${origin} ${itemName(name)}. */`];
    const parts = [heading, [...this.defaults], statements].filter((lines) => lines.length > 0);
    return `${parts.map((lines) => lines.join("\n")).join("\n\n")}\n`;
  }
}
