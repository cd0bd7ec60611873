/** Lines and columns count from 1. Definitions and rows that were given as objects have no line. */
export interface Place {
  readonly file: string;
  readonly line?: number;
  readonly column?: number;
  /** @internal In a table, the heading of a cell's column. `line` is then its line in a CSV file, or its row in a workbook. */
  readonly heading?: string;
}

/** A mistake in a workspace. */
export interface Problem extends Place {
  /** Stable, such as `UNKNOWN_KEY`. */
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

/** A workspace or its data cannot be used. The message lists the first of its `problems`. */
export class WorkspaceError extends Error {
  override readonly name = "WorkspaceError";

  /** `folder` is where the problems' files are, if they are on a disk. */
  constructor(
    readonly problems: readonly Problem[],
    readonly folder?: string,
  ) {
    const lines = problems.slice(0, 20).map((problem) => {
      const hint = problem.hint ? `\n  hint: ${problem.hint}` : "";
      return `${formatPlace(problem)}: ${problem.message} [${problem.code}]${hint}`;
    });
    if (problems.length > lines.length) lines.push(`and ${problems.length - lines.length} more`);
    super(lines.join("\n"));
  }
}

/** Gathers mistakes, so that one load reports them all. */
export class Problems {
  readonly list: Problem[] = [];

  add({ file, line, column }: Place, code: string, message: string, hint?: string): void {
    this.list.push({ file, line, column, code, message, hint });
  }

  throwAny(): void {
    if (this.list.length > 0) throw new WorkspaceError(this.list);
  }
}

export function formatPlace({ file, line, column, heading }: Place): string {
  if (heading === undefined) return [file, line, column].filter((part) => part !== undefined).join(":");
  // A heading may be wrapped over lines.
  return `${file}${line === undefined ? "" : `, row ${line}`}, column ${heading.replace(/\s+/g, " ")}`;
}
