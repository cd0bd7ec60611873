// A time card whose cells can be typed in, with what the rule returned beside each entry.

import { type Card, hasHeadings, type ResultTable, withCells } from "../../model/simulation.js";
import { explain } from "../requests.js";
import { parseCells } from "../state/card-files.js";
import type { OpenFormula } from "../state/formulas.js";
import { notify } from "../state/layout.js";
import { isStale, lastRun } from "../state/run.js";
import { cards } from "../state/simulation.js";
import { Button, IconButton, TextInput } from "./controls.js";
import { Calls } from "./simulated-calls.js";

type Result = ResultTable["rows"][number];

const RECORDS: Readonly<Record<string, string>> = {
  HEADER: "Start of the card",
  END_DAY: "End of",
  END_PERIOD: "End of the period, on",
};

export function CardGrid({ formula, card }: { formula: OpenFormula; card: Card }) {
  const { headings, rows } = card;
  const change = (changed: Card) => cards.set(formula.file, changed);
  const { outputs, beside, below, dayOf, hoursOf } = layOut(card);
  const results = (result?: Result) => (
    <>
      {outputs.map(([column, name]) => (
        <td key={name} class={isStale.value ? "output stale" : "output"}>
          {String(result?.cells[column] ?? "")}
        </td>
      ))}
      <td>{result && <Calls calls={result.calls} />}</td>
    </>
  );
  const others = (line: number) =>
    below.get(line)?.map((result, index) => (
      <tr key={`${line} ${index}`} class="record">
        <td />
        <td colSpan={headings.length}>
          {RECORDS[String(result.cells[1])] ?? `Added at ${result.cells[1]}`}{" "}
          {result.cells[1] !== "HEADER" && dayOf(result)}
        </td>
        {results(result)}
      </tr>
    ));
  const paste = (event: ClipboardEvent, row: number, column: number) => {
    const text = event.clipboardData?.getData("text/plain") ?? "";
    if (!/[\t\n]/.test(text.trim())) return;
    event.preventDefault();
    try {
      const block = parseCells(text, "\t");
      change(hasHeadings(block) ? { headings: block[0], rows: block.slice(1) } : withCells(card, row, column, block));
    } catch (error) {
      notify(`Not pasted. ${explain(error)}`, "error");
    }
  };
  return (
    <div class="scrolls">
      <table class="grid card" aria-label="Time card">
        <thead>
          <tr>
            <th />
            {headings.map((heading, column) => (
              <th key={column}>{heading}</th>
            ))}
            {outputs.map(([, name]) => (
              <th key={name} class="output">
                {name}
              </th>
            ))}
            <th />
            <th />
          </tr>
        </thead>
        <tbody>
          {others(0)}
          {rows.map((cells, row) => [
            <tr key={row}>
              <td class="line-number">{row + 1}</td>
              {headings.map((heading, column) => (
                <td key={column} class="cell">
                  <TextInput
                    aria-label={`${heading} of entry ${row + 1}`}
                    value={cells[column] ?? ""}
                    size={Math.max(5, cells[column]?.length ?? 0)}
                    placeholder={/^(hours|measure)$/i.test(heading) ? hoursOf(beside.get(row + 1)) : ""}
                    onValue={(text) => change(withCells(card, row, column, [[text]]))}
                    onPaste={(event) => paste(event, row, column)}
                    onKeyDown={(event) => moveInColumn(event, heading, row + 1)}
                  />
                </td>
              ))}
              {results(beside.get(row + 1))}
              <td>
                <IconButton
                  icon="close"
                  label={`Remove entry ${row + 1}`}
                  onClick={() => change({ headings, rows: rows.toSpliced(row, 1) })}
                />
              </td>
            </tr>,
            others(row + 1),
          ])}
        </tbody>
      </table>
      <Button kind="quiet" onClick={() => change({ headings, rows: [...rows, rows.at(-1) ?? []] })}>
        Add an entry
      </Button>
    </div>
  );
}

function moveInColumn(event: KeyboardEvent, heading: string, entry: number): void {
  const change = { ArrowUp: -1, ArrowDown: 1, Enter: 1 }[event.key];
  const inputs = [...document.querySelectorAll<HTMLInputElement>(".card input")];
  const next = change && inputs.find(({ ariaLabel }) => ariaLabel === `${heading} of entry ${entry + change}`);
  if (!next) return;
  event.preventDefault();
  next.focus();
  next.select();
}

/** Sorts the last run's rows into those of an entry, by its line, and the other records, by the line that they follow. */
function layOut(card: Card) {
  const { table, setup } = lastRun.value ?? {};
  const ran = setup?.simulation && "card" in setup.simulation ? setup.simulation.card : undefined;
  // Once an entry has come or gone, the lines are no longer those that ran.
  const { columns = [], rows = [] } = (ran?.rows.length === card.rows.length && table) || {};
  const beside = new Map<number, Result>();
  const below = new Map<number, Result[]>();
  let line = 0;
  for (const row of rows) {
    if (row.cells[0] === null) below.set(line, [...(below.get(line) ?? []), row]);
    else {
      line = Number(row.cells[0]);
      beside.set(line, row);
    }
  }
  const cellOf =
    (names: RegExp) =>
    (row?: Result): string =>
      String(row?.cells[columns.findIndex((name) => names.test(name))] ?? "");
  // The table starts with the line, the record and the card's own columns, and adds the date and the hours if they lack.
  const outputs = [...columns.entries()].slice(2 + (ran?.headings.length ?? 0)).filter(([, name]) => name !== "date");
  return { outputs, beside, below, dayOf: cellOf(/^(date|day)$/i), hoursOf: cellOf(/^(hours|measure)$/i) };
}
