import { CompileError, compile } from "../../compiler/compile.js";
import type { CompileOptions } from "../../compiler/options.js";
import type { Catalog } from "../../runtime/catalog.js";
import type { Formula, FormulaVersions } from "../../runtime/format/formula.js";
import type { Host } from "../../runtime/host.js";
import { type Definitions, readDefinitions } from "../definitions/definitions.js";
import { type FormulaFile, type FormulaFiles, readFormulas } from "../definitions/formulas.js";
import type { ItemDescription } from "../items/context.js";
import { searchItems } from "../items/index.js";
import type { NameMap } from "../names.js";
import { Problems, WorkspaceError } from "../problems.js";
import { PRODUCT_SIGNATURES, withProductSignatures } from "../product/signatures.js";
import type { WorkspaceSources } from "../sources.js";
import { MemoryTables } from "../tables/memory.js";
import { catalogFor, settleTypes } from "./formula-uses.js";
import type { Implementations } from "./functions.js";
import { givenRows, type HrData } from "./given-rows.js";
import { hostOf } from "./host.js";
import { buildModel, catalogOf, type Model } from "./model.js";

export interface HostOptions {
  readonly data?: HrData;
  readonly functions?: Implementations;
  readonly log?: Host["log"];
  /** Fails a run whose `ASSIGNMENT_ID` is in no row of `assignments`. Otherwise its items take their defaults. */
  readonly requireAssignment?: boolean;
}

/** The definitions and formulas of one business group. It holds no HR rows, and never changes. */
export class Workspace {
  readonly sources: WorkspaceSources;
  /** What its formulas are checked against. */
  readonly catalog: Catalog;
  /** @internal What its host holds stored bytecode against. */
  readonly hostCatalog: Catalog;
  /** @internal */
  readonly model: Model;
  /** @internal */
  readonly formulas: NameMap<FormulaFiles>;
  /** @internal Every version of every formula. */
  readonly formulaFiles: readonly FormulaFile[];

  private readonly byFile: ReadonlyMap<string, FormulaFile>;
  private readonly compiled = new Map<FormulaFiles, FormulaVersions>();

  /** @internal */
  constructor(sources: WorkspaceSources, definitions: Definitions) {
    const problems = new Problems();
    this.sources = sources;
    this.model = buildModel(definitions, sources.tables ?? [], problems);
    this.formulas = readFormulas(definitions, sources.formulas, problems);
    settleTypes(this.model, this.formulas, problems);
    problems.throwAny();
    this.catalog = catalogOf(this.model);
    this.hostCatalog = definitions.settings.infer
      ? { ...this.catalog, isOpen: true }
      : { ...this.catalog, functions: { ...PRODUCT_SIGNATURES, ...this.catalog.functions } };
    this.formulaFiles = this.formulas.values().flatMap(({ versions, namesakes = [] }) => [...versions, ...namesakes]);
    this.byFile = new Map(this.formulaFiles.map((version) => [version.file, version]));
  }

  /** All the versions of a formula, of which a run's date picks one. Throws a `CompileError` if any has errors. */
  formula(name: string): FormulaVersions | undefined {
    const files = this.formulas.get(name);
    if (files?.namesakes) {
      const message = `the formula ${files.name} is in ${files.versions[0].file} too`;
      throw new WorkspaceError(
        files.namesakes.map(({ file }) => ({ file, code: "DUPLICATE_NAME", message, hint: "rename one" })),
      );
    }
    if (files && !this.compiled.has(files)) {
      this.compiled.set(files, { name: files.name, versions: files.versions.map((version) => this.compile(version)) });
    }
    return files && this.compiled.get(files);
  }

  /** Show Items: those whose names or descriptions have every word of the pattern, in order of name. */
  items(pattern?: string): ItemDescription[] {
    return searchItems(this.model.items.values(), pattern);
  }

  /** A host that answers at once, from rows in memory. Throws a `WorkspaceError` if they have mistakes. */
  createHost({ data = {}, ...options }: HostOptions = {}): Host {
    return hostOf(this, { ...options, tables: MemoryTables.of(givenRows(this.model, data)) });
  }

  /** @internal */
  compileOptions({ name, type, dialect, from, to, forbiddenItems }: FormulaFile): CompileOptions {
    return {
      name,
      type,
      dialect,
      catalog: forbiddenItems ? catalogFor(this.catalog, forbiddenItems) : this.catalog,
      effectiveFrom: from ?? undefined,
      effectiveTo: to ?? undefined,
      ...(this.model.definitions.settings.infer && { infer: true }),
    };
  }

  /** @internal For a path from the workspace's folder, which need not be one of its formulas yet. */
  optionsFor(file: string): CompileOptions {
    const version = this.byFile.get(file);
    const { dialect, infer } = this.model.definitions.settings;
    return version ? this.compileOptions(version) : { catalog: this.catalog, dialect, infer };
  }

  private compile(version: FormulaFile): Formula {
    try {
      return compile(version.source, withProductSignatures(version.source, this.compileOptions(version)));
    } catch (error) {
      throw error instanceof CompileError ? new CompileError(error.diagnostics, version.file, version.source) : error;
    }
  }
}

/** Throws a `WorkspaceError` that lists the mistakes in the definitions. Formulas are compiled when first wanted. */
export function createWorkspace(sources: WorkspaceSources): Workspace {
  return new Workspace(sources, readDefinitions(sources.documents));
}
