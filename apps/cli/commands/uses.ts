import { type Command, Option } from "commander";

const WORKSPACE = "its folder, if not at or above this one";
const DATE = "the effective date, like 2026-01-31; the default is today";
const ACCEPT_EDITS = "take a run whose values have been changed since it was written";
const OUTPUT = "write to this file, whole or not at all";

/** The workspace may be left out, and so may the name if there is only one to choose. */
function addNaming(program: Command, name: string, kind: string, description: string): Command {
  return program.command(name).description(description).argument("[workspace]", WORKSPACE).argument("[name]", kind);
}

export function addUseCommands(program: Command): void {
  program
    .command("validate")
    .description("check element entries and user table values against their bounds and validation formulas")
    .argument("[workspace]", WORKSPACE)
    .option("--date <day>", DATE)
    .option("--json", "print an array of findings")
    .action(async (folder, options) => (await import("../uses/validate.js")).validateWorkspace(folder, options));

  addNaming(program, "set", "the assignment set", "list the assignments of an assignment set")
    .option("--date <day>", DATE)
    .option("--json", "print an array of ids")
    .action(async (first, second, options) => (await import("../uses/set.js")).listSet([first, second], options));

  addNaming(program, "report", "the report", "print a QuickPaint report for each assignment of a set")
    .option("--set <name>", "an assignment set, in place of the report's own")
    .option("--assignment <id>", "only this assignment; it may be repeated", (id, ids: string[] = []) => [...ids, id])
    .option("--date <day>", DATE)
    .addOption(
      new Option("--run <folder>", "show the results of this payroll run, for those it paid").conflicts("date"),
    )
    .option("--accept-edits", ACCEPT_EDITS)
    .option("--output <file>", OUTPUT)
    .option("--json", "print an array of pages")
    .action(async (first, second, options) => (await import("../uses/report.js")).print([first, second], options));

  addNaming(
    program,
    "export",
    "the payment file",
    "make a payment file from a payroll run, with Magnetic Tape formulas",
  )
    .requiredOption("--run <folder>", "the output of fastformula payroll")
    .option("--accept-edits", ACCEPT_EDITS)
    .option("--output <file>", OUTPUT)
    .action(async (first, second, options) => (await import("../uses/export.js")).exportRun([first, second], options));

  addNaming(program, "generate", "the set, report or element", "print a generated formula, or save a copy to edit")
    .option("--save", "write it to the workspace's formulas folder; no file is replaced")
    .addOption(
      new Option("--type <name>", "print the skeleton of a new formula of this type instead").conflicts("save"),
    )
    .action(async (first, second, options) => (await import("../uses/generate.js")).generate([first, second], options));
}
