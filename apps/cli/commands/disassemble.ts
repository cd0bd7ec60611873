import type { Command } from "commander";
import { addFormulaChoice, addFormulaOptions } from "../options.js";

export function addDisassembleCommand(program: Command): void {
  const command = addFormulaChoice(program.command("disassemble")).description(
    "show a formula's bytecode beside its source lines",
  );
  addFormulaOptions(command).action(async (file, options) => {
    await (await import("../disassemble.js")).showBytecode(file, options);
  });
}
