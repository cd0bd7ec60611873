import { type Command, Option } from "commander";
import { addLimitOptions } from "../limit-options.js";
import { addFormulaChoice, addFormulaOptions } from "../options.js";
import { addTableOptions } from "../table-options.js";
import { traceLimitOption } from "../trace-options.js";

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
    .option("--date <day>", "the effective date, like 2026-01-31");
  addLimitOptions(addTableOptions(addFormulaOptions(command))).action(async (file, assignments, options) => {
    await (await import("../run.js")).run(file, assignments, options);
  });
}
