import type { Scenario } from "../../../../authoring/scenario/scenario.js";
import { itemName } from "../../../../hrms/names.js";
import { request } from "../requests.js";

/** Has the server read the table of each value set that names one. */
export async function withValueSetRows(
  scenario: Scenario,
  page: string,
  onNote: (note: string) => void,
): Promise<Scenario> {
  const valueSets = new Map(scenario.valueSets);
  for (const [key, set] of scenario.valueSets) {
    if (!("table" in set)) continue;
    const { name, table, column, sheet } = set;
    const { values, columns, notes } = await request("value-set", { name, table, column, sheet }, page);
    notes.forEach(onNote);
    const find = (wanted: string) => columns.find(([heading]) => itemName(heading) === itemName(wanted))?.[1];
    valueSets.set(key, {
      ...set,
      rows: { file: table, headings: columns.map(([heading]) => heading), values, column: find },
    });
  }
  return { ...scenario, valueSets };
}
