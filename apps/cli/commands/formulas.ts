// The commands that work on formulas, in a workspace or outside one.

import { type Command, Option } from "commander";
import {
  addFormulaChoice,
  addFormulaOptions,
  addLimitOptions,
  addTableOptions,
  collect,
  projectOption,
  traceLimitOption,
} from "../options.js";

export function addRunCommand(program: Command): void {
  const command = addFormulaChoice(program.command("run"))
    .description("run a formula once, or for each row of a table")
    .argument("[name=value...]", "inputs, database items and contexts")
    .option("--input <file>", "run for each row of a CSV file or a workbook; - is standard input")
    .option("--output <file>", "write the results to this file, whole or not at all")
    .addOption(new Option("--json", "print the outputs of one run as an object").conflicts("input"))
    .option("--table", "show the results of --input in aligned columns, not as CSV")
    .addOption(new Option("--trace", "show each statement that ran, with its values").conflicts("input"))
    .addOption(traceLimitOption())
    .option("--assignment <id>", "the assignment whose data the workspace gives")
    .option("--date <day>", "the effective date, like 2026-01-31")
    .addOption(projectOption());
  addLimitOptions(addTableOptions(addFormulaOptions(command))).action(async (file, assignments, options) => {
    await (await import("../run.js")).run(file, assignments, options);
  });
}

export function addCheckCommand(program: Command): void {
  const command = program
    .command("check")
    .description("report the errors of formulas, and give advice")
    .argument("<path...>", "formulas, or folders of .ff, .txt and .sql files")
    .option("--json", "print the diagnostics as an array")
    .option("--verbose", "list each item, context and function that was inferred")
    .option("--deny-warnings", "fail on a warning too")
    .addOption(projectOption());
  addFormulaOptions(command).action(async (paths, options) => {
    await (await import("../check.js")).check(paths, options);
  });
}

export function addFormatCommand(program: Command): void {
  program
    .command("format")
    .description("lay formulas out in the one style, in place")
    .argument("[path...]", "formulas, or folders of .ff, .txt and .sql files", ["."])
    .option("--check", "change nothing, and fail if a formula is not formatted")
    .action(async (paths, options) => {
      await (await import("../format.js")).formatFiles(paths, options);
    });
}

export function addTestCommand(program: Command): void {
  const command = program
    .command("test")
    .description("run the cases in NAME.test.yaml and NAME.test.csv files")
    .argument("[path...]", "test files, formulas or folders", ["."])
    .option("--filter <text>", "only the cases whose names hold this text")
    .option("--watch", "run again whenever a file changes")
    .option("--trace", "show the trace of each case that fails")
    .addOption(traceLimitOption())
    .option("--junit <file>", "write the results as JUnit XML")
    .option("--coverage", "show which lines and branches ran")
    .option("--lcov <file>", "write the coverage in lcov's format too")
    .addOption(projectOption());
  addLimitOptions(addTableOptions(command)).action(async (paths, options) => {
    if (options.watch) await (await import("../test/watch.js")).watch(paths, options);
    else await (await import("../test/test.js")).test(paths, options);
  });
}

export function addInspectCommand(program: Command): void {
  const command = addFormulaChoice(program.command("inspect"))
    .description("list what a formula needs and gives, or the formulas of a folder")
    .option("--json", "print it as an object")
    .addOption(new Option("--template", "print a data file to fill in").conflicts("json"))
    .addOption(new Option("--mermaid", "print the call graph as a Mermaid diagram").conflicts(["json", "template"]))
    .addOption(projectOption());
  addFormulaOptions(command).action(async (file, options) => {
    await (await import("../inspect.js")).inspect(file, options);
  });
}

export function addReferencesCommand(program: Command): void {
  program
    .command("references")
    .description("list where a name is used, and for a formula, all that reach it")
    .argument("<name>", "an item, global, function, table, lookup, value set, context or formula")
    .argument("[path...]", "formulas, or folders of them", ["."])
    .option("--json", "print an array of objects")
    .action(async (name, paths, options) => (await import("../references.js")).references(name, paths, options));
}

export function addBuildCommand(program: Command): void {
  const command = program
    .command("build")
    .description("compile formulas into one bundle, or pack them for HCM Data Loader, if none has an error")
    .argument("<path...>", "formulas, folders of them, or a workspace")
    .option("--output <file>", "the bundle to write, such as pay.ffb")
    .option("--types <file>", "write TypeScript declarations of their inputs and outputs too")
    .option("--formula <name>", "only this formula; it may be repeated", collect)
    .option("--hdl <file>", "the zip to write for HCM Data Loader, such as Formulas.zip")
    .option("--owner <code>", "for --hdl: the source system owner, such as HRC_SQLLOADER")
    .option("--start-date <day>", "for --hdl: the first day of a formula that has none, instead of 1951-01-01")
    .option("--purge-future-changes", "for --hdl: have the load discard versions that are dated later")
    .option("--deny-warnings", "fail on a warning too");
  addFormulaOptions(command).action(async (paths, options) => {
    await (await import("../build.js")).build(paths, options);
  });
}

export function addDisassembleCommand(program: Command): void {
  const command = addFormulaChoice(program.command("disassemble")).description(
    "show a formula's bytecode beside its source lines",
  );
  addFormulaOptions(command).action(async (file, options) => {
    await (await import("../inspect.js")).showBytecode(file, options);
  });
}
