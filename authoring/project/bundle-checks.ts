// What is checked of formulas that are to share a bundle.

import { overlap } from "../../runtime/format/formula.js";
import { type Message, note } from "../text/errors.js";
import { calleesOf, type SourceFormula } from "./formula.js";

/** An error for each formula that has the name of an earlier one, and shares a day with it. */
export function findClashes(formulas: readonly SourceFormula[]): Message[] {
  const byName = new Map<string, SourceFormula[]>();
  return formulas.flatMap((each): Message[] => {
    const { formula } = each.analysis;
    if (!formula) return [];
    const earlier = byName.get(formula.name.toUpperCase()) ?? [];
    byName.set(formula.name.toUpperCase(), [...earlier, each]);
    const rival = earlier.find((other) => overlap(other.compiled(), formula));
    if (!rival) return [];
    const hint = "rename one, or give them effective dates in a workspace";
    return [
      { severity: "error", message: `the formula ${formula.name} is in both ${rival.file} and ${each.file}`, hint },
    ];
  });
}

/** What is legal, but might be found out only where the bundle runs. */
export function* findDoubts(formulas: readonly SourceFormula[]): Generator<Message> {
  const names = new Set(formulas.map(({ inspection }) => inspection.name.toUpperCase()));
  for (const { file, inspection, analysis } of formulas) {
    const { items, contexts, functions } = inspection;
    if (analysis.statements.length === 0) yield note(`${file} has no statement, so its formula does nothing`);
    for (const { name, line, column } of calleesOf(inspection).filter(
      (callee) => !names.has(callee.name.toUpperCase()),
    )) {
      yield note(`${file}:${line}:${column} calls ${name}, which is not in the bundle`);
    }
    for (const use of [...items.filter(({ read }) => read), ...contexts, ...functions]) {
      if (!use.typeAssumed) continue;
      const type = "returns" in use ? use.returns : use.type;
      const doubt = `nothing shows the type of ${use.name}, so the bundle takes it as ${type}`;
      yield note(`${file}:${use.line}:${use.column} ${doubt}`, "if it is not, give its type with --data");
    }
  }
}
