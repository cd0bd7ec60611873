// Quick fixes. The compiler says what would mend a diagnostic, and this works out the changes to the text.

import type { Diagnostic } from "../../compiler/diagnostic.js";
import type { Fix } from "../../compiler/diagnostics/reporter.js";
import type { Token } from "../../compiler/lexer/tokens.js";
import { isArrayType, type Type } from "../../runtime/format/types.js";
import { nearest } from "../../runtime/spelling.js";
import { likeliest } from "../project/across.js";
import type { Project } from "../project/project.js";
import { lineEndOf } from "../text/encoding.js";
import { mentionAt } from "./calls.js";
import { type CheckedSource, type Edit, type Range, rangeOfSpan } from "./checked-source.js";
import { formatName } from "./completion.js";
import { bracketsForEndMarkers } from "./end-markers.js";
import { placeholder } from "./skeleton.js";

export interface QuickFix {
  readonly title: string;
  readonly edits: readonly Edit[];
}

const CALL_CODES = new Set(["UNKNOWN_FORMULA", "UNKNOWN_CALL_INPUT", "UNKNOWN_CALL_OUTPUT"]);

/** The fix of one of the source's diagnostics, or of a copy of one. Those about calls need the project. */
export function quickFix(checked: CheckedSource, diagnostic: Diagnostic, project?: Project): QuickFix | undefined {
  const { code, line, column } = diagnostic;
  if (CALL_CODES.has(code)) return project && respellMention(checked, checked.offsetOf(diagnostic) + 1, project);
  for (const [each, fix] of checked.analysis.syntax?.reporter.fixes ?? []) {
    if (each.code !== code || each.line !== line || each.column !== column) continue;
    const made = workOut(checked, fix, checked.rangeOf(each));
    return made.edits.length > 0 ? made : undefined;
  }
  return undefined;
}

function workOut(checked: CheckedSource, fix: Fix, place: Range): QuickFix {
  const written = checked.source.slice(place.from, place.to);
  switch (fix.kind) {
    case "respell":
      return { title: `Change ${written} to ${fix.name}`, edits: respell(checked, place, fix.name) };
    case "replace": {
      const places = placesOfHabit(checked, fix.text, written);
      const title = fix.text ? `Change ${written} to ${fix.text}` : `Remove ${written}`;
      const edits = places.map((each) => ({ ...each, insert: fix.text }));
      return { title: places.length > 1 ? `${title} in all ${places.length} places` : title, edits };
    }
    case "wrap": {
      const { from, to } = rangeOfSpan(fix.at);
      const title = fix.before ? `Convert with ${fix.before.slice(0, -1)}` : `Add${fix.after}`;
      return { title, edits: [{ from, to, insert: fix.before + checked.source.slice(from, to) + fix.after }] };
    }
    case "add default":
      return addDefault(checked, fix.name, checked.occurrenceAt(place.from)?.type ?? "number");
    case "use brackets":
      return { title: "Use brackets in place of END", edits: bracketsForEndMarkers(checked) };
  }
}

/** A habit from another language is seldom in one place only. */
function placesOfHabit(checked: CheckedSource, cure: string, written: string): Range[] {
  return [...(checked.analysis.syntax?.reporter.fixes ?? [])]
    .flatMap(([diagnostic, fix]) => (fix.kind === "replace" && fix.text === cure ? checked.rangeOf(diagnostic) : []))
    .filter(({ from, to }) => checked.source.slice(from, to) === written);
}

function respell(checked: CheckedSource, place: Range, meant: string): Edit[] {
  const wrong = checked.occurrenceAt(place.from);
  if (wrong?.from !== place.from) return [{ ...place, insert: meant }];
  return checked.usesOf(wrong).map((each) => ({ ...each, insert: formatName(meant) }));
}

function respellMention(checked: CheckedSource, offset: number, project: Project): QuickFix | undefined {
  const mention = mentionAt(checked, offset);
  if (!mention) return undefined;
  const { kind, name, from, to, formula = "" } = mention;
  const ofCallee = (side: "inputs" | "outputs") =>
    project.versionsOf(formula).flatMap(({ inspection }) => inspection[side].map((each) => each.name));
  const meant = kind === "formula" ? nearest(name, project.names) : likeliest(name, ofCallee(`${kind}s`));
  if (meant === undefined) return undefined;
  return { title: `Change ${name} to ${meant}`, edits: [{ from, to, insert: meant.replaceAll("'", "''") }] };
}

/** Release 11 wants the defaults after the aliases and before the inputs. */
function addDefault(checked: CheckedSource, name: string, type: Type): QuickFix {
  const { declarations = [] } = checked.analysis.syntax ?? {};
  const isForElements = isArrayType(type) && checked.analysis.inspection.items.some((item) => item.name === name);
  const value = placeholder(isForElements ? (type.split("_")[0] as Type) : type);
  const statement = `${isForElements ? "DEFAULT_DATA_VALUE" : "DEFAULT"} FOR ${formatName(name)} IS ${value}`;
  const last = declarations.findLast(({ kind }) => kind !== "inputs");
  const next = checked.tokens[last ? checked.tokenIndexAt(last.end) : 0];
  const lineEnd = lineEndOf(checked.source);
  const title = `Add ${statement}`;
  if (!last) {
    const from = startWithComments(checked, next);
    return { title, edits: [{ from, to: from, insert: statement + lineEnd + lineEnd + checked.indentAt(from) }] };
  }
  const { line } = checked.positionOf(last.end);
  const remark = next.comments.findLast((comment) => comment.line === line);
  const from = remark ? rangeOfSpan(remark).to : last.end;
  return { title, edits: [{ from, to: from, insert: lineEnd + checked.indentAt(last.start.offset) + statement }] };
}

/** The comments just above a statement belong to it, unless they are the file's header. */
function startWithComments(checked: CheckedSource, token: Token): number {
  let { offset, line } = token;
  for (const comment of token.comments.slice(1).reverse()) {
    if (checked.positionOf(rangeOfSpan(comment).to).line < line - 1) break;
    ({ offset, line } = comment);
  }
  return offset;
}
