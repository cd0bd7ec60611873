// The workbench is a page and a small server. The page (page/) compiles formulas itself, and runs and traces them in a
// worker (page/worker/), so the same page works with no server, as the playground. The server (server/) reads and saves
// a folder's files, and answers a run's requests for items and functions, so that HR rows and the user's module stay on
// its side. model/ has the page's logic that needs no DOM.
//
// This file is what the two say to each other. Both come from one release, so none of it is a stored format.

import { isMapping } from "../../authoring/scenario/scenario.js";
import type { Data } from "../../authoring/text/document.js";
import type { CompileOptions } from "../../compiler/options.js";
import type { DateRange } from "../../hrms/effective-dates.js";
import type { Firing } from "../../hrms/payroll/firings.js";
import type { Problem } from "../../hrms/problems.js";
import type { Catalog, ItemDefinition } from "../../runtime/catalog.js";
import type { DataErrorCode } from "../../runtime/errors.js";
import type { Card } from "./model/simulation.js";
import type { Wire } from "./wire.js";

export type Mapping = { readonly [key: string]: Data };

/** A path from the workspace's folder, and a digest of what the file held when it was read. */
export interface FileState {
  readonly file: string;
  readonly revision: string;
}

/** One version of one formula. */
export interface FormulaEntry extends FileState {
  readonly source: string;
  readonly options: Omit<CompileOptions, "catalog"> & { readonly name: string };
  /** Whether an element runs it, so that a payroll can give it its values. */
  readonly isPaid?: boolean;
  /** The items that its uses define otherwise than the workspace's catalog does. */
  readonly items?: Catalog["items"];
}

/** What the workbench lets a formula be called. */
export const FORMULA_NAME = /^\p{L}[\p{L}\p{N}_]*$/u;

export type Section = "globals" | "functions";

export interface DefinitionEntry extends FileState {
  readonly name: string;
  readonly content: Mapping;
}

/** The names, as `itemName` spells them, that a workspace has data or code for. Globals count as items. */
export type Answers = Readonly<
  Partial<Record<"item" | "table" | "lookup" | "message" | "function", readonly string[]>>
>;

export type Items = Readonly<Record<string, ItemDefinition & { readonly source: string }>>;

/** A plain folder has a name and formulas, and nothing else. */
export interface WorkspaceView {
  readonly name: string;
  /** The days on which all its dated user tables have rows. */
  readonly ratesSpan: DateRange;
  /** Whether it has HR rows, so that an assignment can be chosen. */
  readonly hasAssignments: boolean;
  readonly answers: Answers;
  /** Without its items. They may be 200,000, so the page asks for them only when their digest has changed. */
  readonly catalog: Catalog;
  readonly itemsRevision: string;
  readonly formulas: readonly FormulaEntry[];
  readonly globals: readonly DefinitionEntry[];
  readonly functions: readonly DefinitionEntry[];
  /** What was assumed or passed over in reading it. */
  readonly notes: readonly string[];
}

export interface Assignment {
  readonly id: string;
  readonly name: string;
}

export const HOST_METHODS = ["item", "global", "lookup", "table", "message", "call"] as const;

export interface RemoteRequest {
  /** The questions of one run are answered from one reading of the data. */
  readonly run: string;
  readonly method: (typeof HOST_METHODS)[number];
  readonly args: readonly Wire[];
}

/** `args` are a function's arguments after the call, since it may have set some. */
export type RemoteResponse =
  | { readonly value: Wire; readonly args?: Wire }
  | { readonly failure: string; readonly code?: DataErrorCode; readonly context?: string };

/** Each is posted as JSON to `api/NAME`. */
export interface Routes {
  workspace(request: Record<string, never>): WorkspaceView;
  items(request: Record<string, never>): { revision: string; items: Items };
  /** With no revision, the file must be new. */
  "save-formula"(request: { file: string; revision?: string; source: string }): WorkspaceView;
  /** `edits` are the texts that name the formula, with the new name in them. */
  "rename-formula"(request: { from: string; to: string; edits: (FileState & { source: string })[] }): {
    view: WorkspaceView;
    /** The new path of each formula's file that was named after it. */
    moved: Record<string, string>;
  };
  "delete-formula"(request: FileState): WorkspaceView;
  /** With nothing that it `replaces`, the definition is new. */
  "save-definition"(request: {
    section: Section;
    name: string;
    content: Mapping;
    replaces?: FileState & { name: string };
  }): WorkspaceView;
  /** Adds a case for the formula of that name, and gives the file that took it. */
  "save-test"(request: { file: string; formula: string; testCase: Mapping }): { file: string };
  /** `content` is in base 64, and `source` is that of the rule, whose inputs say what each column holds. */
  "read-card"(request: { file: string; content: string; source: string }): { card: Card; notes: string[] };
  /** `table` is a path from the folder. */
  "value-set"(request: { name: string; table: string; column: string; sheet?: string }): {
    values: readonly string[];
    columns: [heading: string, cells: readonly string[]][];
    notes: string[];
  };
  assignments(request: { day: string; search: string }): Assignment[];
  /** Pays the assignment up to the day's period, with these unsaved texts, and gives each run of the formula in that period. */
  payroll(request: { day: string; assignment: string; formula: string; drafts: { file: string; source: string }[] }): {
    firings: Firing[];
    failures: string[];
  };
  /** Gives the contexts that follow from the assignment. */
  "start-run"(request: { day: string; assignment?: string }): { run: string; contexts: Record<string, string> };
  ask(request: RemoteRequest): RemoteResponse;
  /** Gives what was assumed or passed over in reading the data. */
  "end-run"(request: { run: string }): string[];
}

/** A request that was not carried out. The status is HTTP's, or 0 if the server did not answer. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly status: number,
    message: string,
    readonly problems: readonly Problem[] = [],
  ) {
    super(message);
  }
}

export const CHANGED_ON_DISK = 409;

export type Request<Name extends keyof Routes> = Parameters<Routes[Name]>[0];
export type Response<Name extends keyof Routes> = ReturnType<Routes[Name]>;

/** The mapping that these keys lead to, or an empty one. */
export function mappingAt(data: Data | undefined, ...[key, ...rest]: string[]): Mapping {
  if (data === undefined || !isMapping(data)) return {};
  return key === undefined ? data : mappingAt(Object.hasOwn(data, key) ? data[key] : undefined, ...rest);
}

export function withItems(catalog: Catalog | undefined, items: Catalog["items"]): Catalog | undefined {
  return items ? { ...catalog, items: { ...catalog?.items, ...items } } : catalog;
}
