import { format } from "../../authoring/format/format.js";
import { inFile, type SourceFormula } from "../../authoring/project/formula.js";
import { standardOutput } from "../../node/files/output.js";
import { rewriteText } from "../../node/files/text.js";
import { readFormulas } from "../../node/project/formula-files.js";
import { ProjectReader } from "../../node/project/workspaces.js";
import { FAILED, onceEach } from "./exit.js";
import { paint, plural, printable, say, show } from "./terminal.js";

/** Prints the name of each file that it changes, or that `--check` would change. */
export async function formatFiles(paths: readonly string[], { check = false }): Promise<void> {
  const onError = onceEach();
  const counts = { changed: 0, unchanged: 0, faulty: 0 };
  for (const formula of await readFormulas(new ProjectReader(show), paths, { infer: true }, onError)) {
    await formatFile(formula, check).then((outcome) => counts[outcome]++, onError);
  }
  const { changed, unchanged, faulty } = counts;
  if (faulty > 0 || (check && changed > 0)) process.exitCode ||= FAILED;
  if (changed + unchanged + faulty === 0) return;
  const parts = [
    `${changed} ${check ? "to format" : "formatted"}`,
    `${unchanged} unchanged`,
    ...(faulty > 0 ? [`${faulty} left alone for syntax errors`] : []),
  ];
  say(
    paint(
      process.exitCode ? "error" : "good",
      `${plural(changed + unchanged + faulty, "formula")}: ${parts.join(", ")}.`,
    ),
  );
}

async function formatFile(formula: SourceFormula, check: boolean): Promise<"changed" | "unchanged" | "faulty"> {
  const { text, errors } = format(formula.source);
  if (errors.length > 0) {
    show(inFile(formula, errors[0]));
    return "faulty";
  }
  if (text === formula.source) return "unchanged";
  // Formatting removes the only sign that the writer meant something else, so this is the last chance to say so.
  for (const each of formula.diagnostics) if (each.code === "MISLEADING_INDENT") show(inFile(formula, each));
  if (!check) await rewriteText(formula.file, text);
  await standardOutput(`${printable(formula.file)}\n`);
  return "changed";
}
