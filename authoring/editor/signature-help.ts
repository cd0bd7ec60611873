import { METHODS } from "../../compiler/checker/arrays.js";
import type { Project } from "../project/project.js";
import { callAround, mentionsIn } from "./calls.js";
import type { CheckedSource } from "./checked-source.js";
import { entriesOf, formulaEntry } from "./entries.js";
import { same } from "./navigation.js";

export interface SignatureHelp {
  readonly signatures: readonly Signature[];
  /** The first signature that has room for the argument being typed. */
  readonly active: number;
  readonly notes: readonly string[];
}

export interface Signature {
  readonly label: string;
  /** Where each stands in the label. */
  readonly parameters: readonly [from: number, to: number][];
  /** The one being typed. */
  readonly active?: number;
}

/** They look like calls, but the parser reads them. */
const STATEMENT_FORMS = new Map([
  ["GET_CONTEXT", "GET_CONTEXT(context, default)"],
  ["CONTEXT_IS_SET", "CONTEXT_IS_SET(context) → condition"],
  ["NEED_CONTEXT", "NEED_CONTEXT(context)"],
  ["CHANGE_CONTEXTS", "CHANGE_CONTEXTS(context = value, …)"],
  ["CALL_FORMULA", "CALL_FORMULA('FORMULA', value > 'input', variable < 'output' DEFAULT value, …)"],
]);

/** The ways to call the function whose brackets hold the offset. */
export function signatureHelp(checked: CheckedSource, offset: number, project?: Project): SignatureHelp | undefined {
  const { tokens } = checked;
  const index = checked.tokenIndexAt(offset);
  const call = callAround(tokens, index);
  if (!call) return undefined;
  const { key } = tokens[call.name];
  const described = describeCall(checked, call.name, project);
  if (described.labels.length === 0) return undefined;
  // CALL_FORMULA's arguments come in any order.
  const argument = key === "CALL_FORMULA" && call.argument > 0 ? undefined : call.argument;
  const signatures = described.labels.map((label) => split(label, argument));
  const active = signatures.findIndex((each) => each.active !== undefined);
  return { signatures, active: Math.max(active, 0), notes: described.notes };
}

function describeCall(
  checked: CheckedSource,
  index: number,
  project: Project | undefined,
): { labels: readonly string[]; notes: readonly string[] } {
  const { tokens } = checked;
  const { key } = tokens[index];
  if (tokens[index - 1]?.kind === ".") {
    return { labels: METHODS.get(key)?.map(({ parameters }) => `${key}(${parameters.join(", ")})`) ?? [], notes: [] };
  }
  const named = key === "CALL_FORMULA" && mentionsIn(checked).find(({ from }) => from === tokens[index + 2].offset + 1);
  const [callee] = (named && project?.versionsOf(named.name)) || [];
  if (callee) return { labels: formulaEntry(callee).signatures ?? [], notes: [] };
  const form = STATEMENT_FORMS.get(key);
  if (form) return { labels: [form], notes: [] };
  const entries = entriesOf(checked, checked.options.catalog, (name) => same(name, key));
  // What is inferred from a half-typed call would only repeat it.
  const { signatures = [], notes = [] } = entries.findLast((each) => each.signatures) ?? {};
  return { labels: signatures, notes };
}

function split(label: string, argument: number | undefined): Signature {
  const start = label.indexOf("(") + 1;
  const list = label.slice(start, label.replace(/ \(from \w+\)$/, "").lastIndexOf(")"));
  const parameters = [...list.matchAll(/[^,\s](?:[^,]|, …)*/g)].map(({ index, 0: text }): [number, number] => [
    start + index,
    start + index + text.length,
  ]);
  const last = parameters.length - 1;
  const active = argument === undefined || argument <= last ? argument : list.includes("…") ? last : undefined;
  return { label, parameters, active };
}
