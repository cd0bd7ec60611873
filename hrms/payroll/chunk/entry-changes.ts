// Matches the stops and updates in the history to the rows of `entries`, which may have been edited since.

import type { List } from "../../columns/indexes.js";
import { hashText } from "../digest.js";
import type { LinkedElement } from "../plan/elements.js";
import type { Plan } from "../plan/plan.js";
import type { OwnedRows } from "./chunk.js";
import { asFingerprint, fingerprintsOf, type History, type HistoryEvent } from "./history.js";

export type EntryIdentity = Pick<HistoryEvent, "name" | "date" | "fingerprint">;

/** By row. An element's only entry is known by its first day. One of several also needs its id, or else its values. */
export function identify(
  { name, element }: LinkedElement,
  { table, owners }: OwnedRows,
  rows: List,
): Map<number, EntryIdentity> {
  const fingerprints = fingerprintsOf(table, rows, element.byColumn.keys());
  const [ids, dates] = [table.texts("entry_id"), table.texts("effective_from")];
  const twins = new Map<string, number>();
  const identities = new Map<number, EntryIdentity>();
  for (const [at, row] of [...rows].entries()) {
    const date = dates[row];
    let fingerprint = fingerprints[at];
    if (element.multiple_entries) {
      if (ids[row]) fingerprint = hashText(ids[row]);
      const key = `${owners[row]} ${date} ${fingerprint}`;
      twins.set(key, (twins.get(key) ?? -1) + 1);
      fingerprint = asFingerprint(fingerprint + (twins.get(key) as number));
    }
    identities.set(row, { name, date, fingerprint });
  }
  return identities;
}

/** Those of one element that hold in the period. */
export class EntryChanges {
  private readonly byRow = new Map<number, HistoryEvent[]>();
  private readonly rows = new Map<HistoryEvent, number>();

  constructor(
    private readonly plan: Plan,
    private readonly history: History,
    private readonly owned: OwnedRows,
    private readonly linked: LinkedElement,
    private readonly identities: ReadonlyMap<number, EntryIdentity>,
  ) {
    for (const [row, identity] of identities) {
      const own = this.holding(row).filter((event) => history.isOfEntry(event, identity));
      this.byRow.set(row, own);
      for (const event of own) this.rows.set(event, row);
    }
  }

  /** Oldest first. */
  of(row: number): readonly HistoryEvent[] {
    return this.byRow.get(row) ?? [];
  }

  /** For a row that is to be processed: what its editor is unlikely to expect. A new row is told of once. */
  surpriseIn(row: number): string | undefined {
    const { table, owners } = this.owned;
    const own = this.of(row);
    if (own.length > 0) {
      if (own.at(-1)?.fingerprint === this.identities.get(row)?.fingerprint) return undefined;
      const values = own.map(({ input, value }) => `${input} is ${value}`).join(", ");
      return `this entry has been edited, but what a result rule set still holds: ${values}; to start afresh, end it and add a new one`;
    }
    const earlier = this.holding(row).filter((event) => {
      if (this.plan.elementsByName.get(event.name) !== this.linked) return false;
      const other = this.rows.get(event);
      const end = other !== undefined && event.event === "update" && table.row(other).effective_to;
      return other === undefined || (end && end < (this.identities.get(row)?.date ?? ""));
    });
    if (earlier.length === 0) return undefined;
    this.history.forget(owners[row], earlier);
    const what = earlier.map(({ event, input, value }) =>
      event === "stop" ? "was stopped" : `had ${input} set to ${value}`,
    );
    return `this entry starts from its own values, though the one that it replaces ${what.join(" and ")}`;
  }

  private holding(row: number): HistoryEvent[] {
    const changes = this.history.changes.get(this.owned.owners[row]) ?? [];
    return changes.filter(({ after }) => `${after}` < this.plan.period.start_date);
  }
}
