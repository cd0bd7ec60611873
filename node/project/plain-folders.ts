// Outside a workspace, a project is the folders that the user names. A formula is looked for beside its caller first, and
// then anywhere under them. No other folder is searched, since an old copy found there would be run in silence.

import { existsSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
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

/** It reads no file until a name is asked for, and then each once. */
export class PlainFolders {
  private readonly beside = new Map<string, FormulaIndex>();
  private whole?: FormulaIndex;
  private readonly headings = new Map<string, string | undefined>();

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
      if (!this.headings.has(file)) this.headings.set(file, headingOf(file));
      index.add(file, this.headings.get(file));
    }
    return index;
  }
}

function distinct(files: readonly string[]): string[] {
  return [...new Map(files.map((file) => [resolve(file), file])).values()];
}

/** A file that cannot be read, such as a huge export named .txt, matters only if it is the one called. */
function headingOf(file: string): string | undefined {
  try {
    return readHeading(readText(file)).name;
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}
