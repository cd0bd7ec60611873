// A bundle's file, and its formulas as a project has them.

import { readFileSync } from "node:fs";
import type { LoadedFormula } from "../../authoring/project/formula.js";
import { CannotRun, explainSystemError, FileError, plural, RequestError } from "../../authoring/text/errors.js";
import type { Inspection } from "../../compiler/analysis.js";
import { inspectBytecode } from "../../compiler/bytecode-inspection.js";
import type { Catalog } from "../../runtime/catalog.js";
import { matchHost } from "../../runtime/engine/load/host-match.js";
import { findVersion } from "../../runtime/engine/load/programs.js";
import { Failure } from "../../runtime/errors.js";
import { type Bundle, BundleError, readBundle } from "../../runtime/format/bundle.js";
import type { Formula, FormulaVersions } from "../../runtime/format/formula.js";
import { nearest } from "../../runtime/spelling.js";
import { columnKey } from "../files/header.js";

const NAMES_SHOWN = 12;

export class BundleFile {
  readonly bundle: Bundle;
  private readonly loaded = new Map<Formula, BundledFormula>();

  /** With a catalog, each formula is held against it before it is run. */
  constructor(
    readonly file: string,
    private readonly catalog?: Catalog,
  ) {
    try {
      this.bundle = readBundle(readFileSync(file));
    } catch (error) {
      if (error instanceof BundleError) throw new FileError({ file }, `${error.message} [${error.code}]`);
      throw explainSystemError(file, error);
    }
  }

  /** Every version of every formula. */
  get all(): Formula[] {
    return this.bundle.names.flatMap((name) => this.bundle.get(name).versions);
  }

  /** The version in effect on the day, or with no day all of them, the latest first. A lone formula needs no name. */
  choose(name: string | undefined, day?: string): BundledFormula[] {
    const named = this.byName(name);
    if (day === undefined) return named.versions.toReversed().map((version) => this.load(version));
    const version = findVersion(named, day);
    if (version) return [this.load(version)];
    const hint = `it applies ${named.versions.map(formatDates).join(", and ")}`;
    throw new CannotRun(`the formula ${named.name} has no version on ${day}`, hint);
  }

  /** Those of a called formula, the latest first. */
  versionsOf(name: string): BundledFormula[] {
    return this.bundle.has(name) ? this.choose(name) : [];
  }

  private load(formula: Formula): BundledFormula {
    if (!this.loaded.has(formula)) this.loaded.set(formula, new BundledFormula(formula, this.file, this.catalog));
    return this.loaded.get(formula) as BundledFormula;
  }

  private byName(name: string | undefined): FormulaVersions {
    const { bundle, file } = this;
    const { names } = bundle;
    if (name !== undefined && bundle.has(name)) return bundle.get(name);
    const matches = name === undefined ? names : names.filter((each) => columnKey(each) === columnKey(name));
    if (matches.length === 1) return bundle.get(matches[0]);
    const listed = names.slice(0, NAMES_SHOWN).join(", ") + (names.length > NAMES_SHOWN ? ", …" : "");
    if (name === undefined) {
      throw new RequestError(`${file} has ${plural(names.length, "formula")}`, `choose with --formula: ${listed}`);
    }
    const meant = nearest(name, names);
    throw new RequestError(`${file} has no formula ${name}`, meant ? `did you mean ${meant}?` : `it has ${listed}`);
  }
}

export class BundledFormula implements LoadedFormula {
  /** As `pay.ffb(BONUS)`, since a line number means nothing without the formula's name. */
  readonly file: string;
  readonly inspection: Inspection;
  readonly from?: string;
  readonly to?: string;
  /** Its warnings were given when it was built. */
  readonly diagnostics = [];
  private isMatched = false;

  constructor(
    readonly formula: Formula,
    bundleFile: string,
    private readonly catalog: Catalog | undefined,
  ) {
    this.file = `${bundleFile}(${formula.name})`;
    this.inspection = inspectBytecode(formula);
    this.from = formula.effectiveFrom;
    this.to = formula.effectiveTo;
  }

  get mayCall(): boolean {
    return this.formula.dialect === "fusion" || this.inspection.functions.length > 0;
  }

  /** Throws if the workspace has changed under it. */
  compiled(): Formula {
    try {
      if (this.catalog && !this.isMatched) matchHost(this.formula.bytecode, this.catalog);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const place = `${this.file}:${error.position?.line}:${error.position?.column}`;
      throw new CannotRun(`${place}: ${error.reason} [${error.code}]`);
    }
    this.isMatched = true;
    return this.formula;
  }
}

export function formatDates({ effectiveFrom, effectiveTo }: Formula): string {
  const parts = [effectiveFrom && `from ${effectiveFrom}`, effectiveTo && `to ${effectiveTo}`];
  return parts.filter(Boolean).join(" ");
}
