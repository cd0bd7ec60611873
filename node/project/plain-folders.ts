// Outside a workspace, a project is the folders that the user names. A formula is looked for beside its caller first, and
// then anywhere under them. No other folder is searched, since an old copy found there would be run in silence.

import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { mayCall, type SourceFormula } from "../../authoring/project/formula.js";
import { FormulaIndex } from "../../authoring/project/project.js";
import { FileError } from "../../authoring/text/errors.js";
import { readHeading } from "../../compiler/lexer/comments.js";
import { FORMULA_FILE, findFiles } from "../files/find.js";
import { readText } from "../files/text.js";
import { ROOT_FILE } from "../workspace/find.js";

/** Those at or under a plain folder. A workspace beneath it is a project of its own. */
export function formulaFilesIn(folder: string): string[] {
  return findFiles(folder, FORMULA_FILE, { enters: (subfolder) => !existsSync(join(subfolder, ROOT_FILE)) });
}

const SIGNS_OF_A_FORMULA = [
  /formula[ _](name|type)[ \t]*:/i,
  /^[ \t]*(INPUTS\s+ARE|DEFAULT\s+FOR)\b/im,
  /^\s*(\/\*((?!\*\/).)*\*\/\s*)*(IF\b|[\p{L}\d_]+\s*:?=(?!==))/isu,
  /\bRETURN[ \t]+\w+([ \t]*,\s*\w+)*\s*$/i,
];

/** Whether a .txt or .sql file is a note or a script: it has errors, and nothing in it looks like a formula. */
export function isOtherText({ file, source, diagnostics }: SourceFormula): boolean {
  if (/\.ff$/i.test(file) || diagnostics.every(({ severity }) => severity !== "error")) return false;
  return !SIGNS_OF_A_FORMULA.some((sign) => sign.test(source));
}

/** It reads no file until a name is asked for, and then each once. */
export class PlainFolders {
  private readonly beside = new Map<string, FormulaIndex>();
  private whole?: FormulaIndex;
  private readonly outlines = new Map<string, Outline>();

  /** `paths` are folders, and any formulas that are named on their own. */
  constructor(private readonly paths: readonly string[]) {}

  /** The files that a name stands for, as seen from a folder. More than one is a clash. */
  find(name: string, folder: string): string[] {
    const near = this.indexOf(folder).find(name);
    return near.length > 0 ? near : this.all.find(name);
  }

  /** The other files that might hold a formula of this name. */
  namesakes(name: string, file: string): string[] {
    const files = [...this.indexOf(dirname(file)).candidates(name), ...this.all.candidates(name)];
    return distinct(files).filter((each) => resolve(each) !== resolve(file));
  }

  /** The files that might call a formula in this folder. */
  callers(folder: string): string[] {
    const files = [...this.indexOf(folder).files, ...this.all.files];
    return distinct(files.filter((file) => this.outlines.get(file)?.mayCall));
  }

  names(folder: string): string[] {
    return [...this.indexOf(folder).names, ...this.all.names];
  }

  private indexOf(folder: string): FormulaIndex {
    const index = this.beside.get(folder) ?? this.read(findFiles(folder, FORMULA_FILE, { recursive: false }));
    this.beside.set(folder, index);
    return index;
  }

  private get all(): FormulaIndex {
    const filesAt = (path: string): string[] => {
      const found = statSync(path, { throwIfNoEntry: false });
      if (found?.isDirectory()) return existsSync(join(path, ROOT_FILE)) ? [] : formulaFilesIn(path);
      return found?.isFile() && FORMULA_FILE.test(path) ? [path] : [];
    };
    this.whole ??= this.read(distinct(this.paths.flatMap(filesAt)));
    return this.whole;
  }

  private read(files: readonly string[]): FormulaIndex {
    const index = new FormulaIndex();
    for (const file of files) {
      if (!this.outlines.has(file)) this.outlines.set(file, outlineOf(file));
      index.add(file, this.outlines.get(file)?.name);
    }
    return index;
  }
}

function distinct(files: readonly string[]): string[] {
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

interface Outline {
  readonly name?: string;
  readonly mayCall: boolean;
}

/** A file that cannot be read, such as a huge export named .txt, matters only if it is the one called. */
function outlineOf(file: string): Outline {
  try {
    const source = readText(file);
    return { name: readHeading(source).name, mayCall: mayCall(source) };
  } catch (error) {
    if (error instanceof FileError) return { mayCall: false };
    throw error;
  }
}
