// Definitions and references, across formulas. An input or an output is one thing with the texts by which callers name it.

import type { SymbolKind } from "../../compiler/analysis.js";
import type { SourceFormula } from "../project/formula.js";
import type { Project } from "../project/project.js";
import { referencesIn } from "../project/references.js";
import { type Mention, mentionAt, mentionsIn, nameInHeading } from "./calls.js";
import { CheckedSource, type Range } from "./checked-source.js";

export interface Location extends Range {
  readonly formula: SourceFormula;
  /** A `quoted` one is inside a text constant. */
  readonly role: "declare" | "read" | "write" | "call" | "quoted";
}

const DATA_KINDS = ["table", "lookup", "value set", "rule parameter", "plan"] as const;
type DataKind = (typeof DATA_KINDS)[number];

/** What the name in the range stands for. */
export interface Target extends Range {
  readonly kind: Exclude<SymbolKind, "local" | "input"> | "variable" | DataKind | "alias" | "formula";
  readonly name: string;
  /** The formulas that hold it, or that it is. There are several where a formula has dated versions. */
  readonly owners: readonly SourceFormula[];
}

export function targetAt(project: Project, formula: SourceFormula, offset: number): Target | undefined {
  const checked = CheckedSource.of(formula);
  const { inspection } = formula;
  const mention = mentionAt(checked, offset);
  if (mention) {
    const { from, to, name, kind } = mention;
    const owners = mention.formula === undefined ? [] : project.versionsOf(mention.formula, formula.file);
    return { from, to, name, kind: kind === "formula" ? kind : "variable", owners };
  }
  const heading = nameInHeading(checked);
  if (heading && heading.from <= offset && offset <= heading.to) {
    return { ...heading, kind: "formula", name: inspection.name, owners: versionsWith(project, formula) };
  }
  const occurrence = checked.occurrenceAt(offset);
  if (!occurrence) {
    const data = namedData(formula).find(({ from, to }) => from <= offset && offset <= to);
    return data && { ...data, owners: [] };
  }
  const { from, to, kind, name } = occurrence;
  const { text, key } = checked.tokens[checked.tokenIndexAt(from)];
  if (kind === "local" || kind === "input") {
    const isKnownToCallers = kind === "input" || has(inspection.outputs, name);
    return { from, to, kind: "variable", name, owners: isKnownToCallers ? versionsWith(project, formula) : [formula] };
  }
  const isAlias = (kind === "item" || kind === "global") && key !== name.toUpperCase();
  return isAlias ? { from, to, kind: "alias", name: text, owners: [formula] } : { from, to, kind, name, owners: [] };
}

/** Nothing is found for what the host or a workspace's definitions supply. */
export function definitionsOf({ kind, name, owners }: Target): Location[] {
  return owners.flatMap((formula): Location[] => {
    if (kind === "formula") {
      return [{ formula, role: "declare", ...(nameInHeading(CheckedSource.of(formula)) ?? { from: 0, to: 0 }) }];
    }
    const uses = ownUses(formula, name);
    const input = formula.analysis.syntax?.declarations
      .flatMap((each) => (each.kind === "inputs" ? each.names : []))
      .find(({ start }) => same(start.key, name));
    const first = uses.find(({ from, role }) =>
      input ? from === input.start.offset : kind === "alias" || role === "write",
    );
    return first ? [first] : uses.slice(0, 1);
  });
}

export function referencesTo(project: Project, target: Target): Location[] {
  const { kind, name, owners } = target;
  if (kind === "formula") {
    const headings = definitionsOf(target).filter(({ to }) => to > 0);
    return [...headings, ...quotedUses(project, "formula", target)];
  }
  if (isData(kind)) {
    return project.formulas.flatMap((formula) =>
      namedData(formula)
        .filter((each) => each.kind === kind && same(each.name, name))
        .map(({ from, to }): Location => ({ formula, from, to, role: "quoted" })),
    );
  }
  if (kind !== "variable" && kind !== "alias") {
    return project.formulas.flatMap((formula) =>
      formula.analysis.occurrences
        .filter((each) => each.kind === kind && same(each.name, name))
        .map((each) => ({ formula, role: each.role, ...CheckedSource.of(formula).rangeOf(each) })),
    );
  }
  const sides = (["input", "output"] as const).filter((side) =>
    owners.some(({ inspection }) => has(inspection[`${side}s`], name)),
  );
  return [
    ...owners.flatMap((formula) => ownUses(formula, name)),
    ...sides.flatMap((side) => quotedUses(project, side, target)),
  ];
}

/** Whether anything outside its own formula may know it by name: it is a formula, an input or an output. */
export function isShared({ kind, name, owners }: Target): boolean {
  return (
    kind === "formula" || owners.some(({ inspection }) => has([...inspection.inputs, ...inspection.outputs], name))
  );
}

/** Where a variable or an alias is written in its own formula. */
function ownUses(formula: SourceFormula, name: string): Location[] {
  return CheckedSource.of(formula)
    .usesOf({ kind: "local", name })
    .map((use) => ({ formula, ...use }));
}

function quotedUses(project: Project, kind: Mention["kind"], { name, owners }: Target): Location[] {
  const isOwner = ({ file }: SourceFormula) => owners.some((owner) => owner.file === file);
  const meansTarget = (mention: Mention, caller: string): boolean => {
    const reaches = mention.formula !== undefined && project.versionsOf(mention.formula, caller).some(isOwner);
    if (kind !== "formula") return reaches && same(mention.name, name);
    return owners.length > 0 ? reaches : same(mention.name, name);
  };
  return project.formulas
    .filter(({ mayCall, source }) => mayCall || /IS_EXECUTABLE/i.test(source))
    .flatMap((formula) =>
      mentionsIn(CheckedSource.of(formula))
        .filter((each) => each.kind === kind && meansTarget(each, formula.file))
        .map(({ from, to }): Location => ({ formula, from, to, role: "quoted" })),
    );
}

/** The tables, value sets and other data that a formula names. */
function namedData(formula: SourceFormula): (Range & { kind: DataKind; name: string })[] {
  return referencesIn(formula).flatMap(({ kind, name, ...place }) =>
    isData(kind) ? { kind, name, ...CheckedSource.of(formula).rangeOf(place) } : [],
  );
}

function isData(kind: string): kind is DataKind {
  return DATA_KINDS.includes(kind as DataKind);
}

/** Two undated formulas of one name are a mistake, and not versions of each other. */
function versionsWith(project: Project, formula: SourceFormula): SourceFormula[] {
  const others = project
    .versionsOf(formula.inspection.name)
    .filter(({ file, from }) => file !== formula.file && from !== formula.from);
  return [formula, ...others];
}

export function has(values: readonly { readonly name: string }[], name: string): boolean {
  return values.some((each) => same(each.name, name));
}

export function same(left: string, right: string): boolean {
  return left.toUpperCase() === right.toUpperCase();
}
