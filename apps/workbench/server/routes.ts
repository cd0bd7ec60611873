import * as z from "zod/mini";
import { day } from "../../../hrms/schema/parts.js";
import { FORMULA_NAME, HOST_METHODS, Refusal, type Request, type Response, type Routes } from "../protocol.js";
import { findAssignments } from "./assignments.js";
import type { WorkspaceFiles } from "./files.js";
import { readPayroll } from "./payroll.js";
import { deleteFormula, renameFormula } from "./renaming.js";
import type { Runs } from "./runs.js";
import { saveDefinition, saveFormula, saveTest } from "./saving.js";
import { readCard, readValueSetTable } from "./tables.js";
import { itemsOf, readView } from "./view.js";

export interface Served {
  readonly files: WorkspaceFiles;
  readonly runs: Runs;
}

interface Route<Name extends keyof Routes> {
  readonly takes: z.ZodMiniType<Request<Name>>;
  answer(served: Served, request: Request<Name>): Promise<Response<Name>>;
}

const text = z.string();
/** What it may hold is for the workspace's own schema to say. */
const mapping = z.record(text, z.any());

const ROUTES: { readonly [Name in keyof Routes]: Route<Name> } = {
  workspace: { takes: z.strictObject({}), answer: ({ files }) => readView(files) },
  items: { takes: z.strictObject({}), answer: async ({ files }) => itemsOf(await files.load()) },
  "save-formula": {
    takes: z.strictObject({ file: text, revision: z.optional(text), source: text }),
    answer: ({ files }, request) => saveFormula(files, request).then(() => readView(files)),
  },
  "rename-formula": {
    takes: z.strictObject({
      from: text,
      to: text.check(z.regex(FORMULA_NAME)),
      edits: z.array(z.strictObject({ file: text, revision: text, source: text })),
    }),
    answer: async ({ files }, request) => ({ moved: await renameFormula(files, request), view: await readView(files) }),
  },
  "delete-formula": {
    takes: z.strictObject({ file: text, revision: text }),
    answer: ({ files }, request) => deleteFormula(files, request).then(() => readView(files)),
  },
  "save-definition": {
    takes: z.strictObject({
      section: z.enum(["globals", "functions"]),
      name: text,
      content: mapping,
      replaces: z.optional(z.strictObject({ file: text, revision: text, name: text })),
    }),
    answer: ({ files }, request) => saveDefinition(files, request).then(() => readView(files)),
  },
  "save-test": {
    takes: z.strictObject({ file: text, formula: text, testCase: mapping }),
    answer: ({ files }, request) => saveTest(files, request),
  },
  "read-card": {
    takes: z.strictObject({ file: text.check(z.regex(/\.(csv|tsv|xlsx)$/i)), content: text, source: text }),
    answer: (_, request) => readCard(request),
  },
  "value-set": {
    takes: z.strictObject({ name: text, table: text, column: text, sheet: z.optional(text) }),
    answer: ({ files }, request) => readValueSetTable(files, request),
  },
  assignments: {
    takes: z.strictObject({ day, search: text }),
    answer: ({ files }, request) => findAssignments(files, request),
  },
  payroll: {
    takes: z.strictObject({
      day,
      assignment: text,
      formula: text,
      drafts: z.array(z.strictObject({ file: text, source: text })),
    }),
    answer: ({ files }, request) => readPayroll(files, request),
  },
  "start-run": {
    takes: z.strictObject({ day, assignment: z.optional(text) }),
    answer: ({ runs }, request) => runs.start(request),
  },
  ask: {
    takes: z.strictObject({ run: text, method: z.enum(HOST_METHODS), args: z.array(z.any()) }),
    answer: ({ runs }, request) => runs.ask(request),
  },
  "end-run": {
    takes: z.strictObject({ run: text }),
    answer: ({ runs }, { run }) => runs.end(run),
  },
};

export function isRoute(name: string): name is keyof Routes {
  return Object.hasOwn(ROUTES, name);
}

export function answer<Name extends keyof Routes>(served: Served, name: Name, body: unknown): Promise<Response<Name>> {
  const route: Route<Name> = ROUTES[name];
  const { data, error } = z.safeParse(route.takes, body);
  if (!error) return route.answer(served, data);
  throw new Refusal(400, `this is not what ${name} takes: look at ${error.issues[0].path.join(".") || "its keys"}`);
}
