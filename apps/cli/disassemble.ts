import { disassemble } from "../../compiler/disassembler.js";
import { standardOutput } from "../../node/files/output.js";
import { chooseFormula } from "../../node/project/choice.js";
import { compileOptions, FormulaFile, readDataFile } from "../../node/project/formula-files.js";
import type { ChoiceOptions } from "./options.js";

/** A bundle keeps no source, so its instructions have only their lines and columns. */
export async function showBytecode(fileOrName: string, options: ChoiceOptions): Promise<void> {
  const settings = compileOptions(options, await readDataFile(options.data));
  const { workspace, files, bundle, name } = await chooseFormula(fileOrName, options);
  const listings = bundle
    ? (name === undefined ? bundle.all : bundle.choose(name).map(({ formula }) => formula)).map((formula) =>
        disassemble(formula),
      )
    : files.map((file) => {
        const formula = FormulaFile.within(workspace, file, settings);
        return disassemble(formula.compiled(), formula.source);
      });
  await standardOutput(`${listings.join("\n\n")}\n`);
}
