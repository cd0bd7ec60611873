import { type Command, Option } from "commander";
import { addFormulaChoice, addFormulaOptions } from "../options.js";

export function addInspectCommand(program: Command): void {
  const command = addFormulaChoice(program.command("inspect"))
    .description("list what a formula needs and gives")
    .option("--json", "print it as an object")
    .addOption(new Option("--template", "print a data file to fill in").conflicts("json"));
  addFormulaOptions(command).action(async (file, options) => {
    await (await import("../inspect.js")).inspect(file, options);
  });
}
