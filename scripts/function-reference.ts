// Makes docs/functions.md from the table of built-ins. `npm run docs` writes it.

import type { Builtin, Overload, Parameter } from "../runtime/format/builtins/builtin.js";
import { BUILTIN_GROUPS } from "../runtime/format/builtins/index.js";

const INTRODUCTION = `# Functions

<!-- Made from runtime/format/builtins/ by \`npm run docs\`. Edit the table, not this page. -->

Names ignore case, and an argument in square brackets may be left out. A function that is given a null gives null,
unless its entry says otherwise. A count or a position loses its fraction. Each example shows its value in the \`fusion\`
dialect. [Formats](formats.md) covers format models and date units, and [compatibility](compatibility.md) says where we
had to assume what Oracle does.`;

function describeParameter({ name, type, optional, repeats }: Parameter): string {
  const spelled = `${name === type || type === "any" ? name : `${name}: ${type}`}${repeats ? ", …" : ""}`;
  return optional ? `[${spelled}]` : spelled;
}

function signature(name: string, { parameters, returns, since }: Overload): string {
  const result = returns === "nothing" ? "" : ` → ${returns === "any" ? "the type of the default" : returns}`;
  return `- \`${name}(${parameters.map(describeParameter).join(", ")})\`${result}${since ? `, from \`${since}\`` : ""}`;
}

function exampleTable(examples: Builtin["examples"]): string {
  const cell = (code: string) => `\`${code.replaceAll("|", "\\|")}\``;
  // Quotes keep the blanks of a padded result in sight.
  const shown = (value: string | null) =>
    value === null ? "null" : cell(value === value.trim() ? value : `'${value}'`);
  const rows = examples.map(([expression, value]) => `| ${cell(expression)} | ${shown(value)} |`);
  return ["| Example | Value |", "|---|---|", ...rows].join("\n");
}

function entry({ names: [name, ...synonyms], since, description, overloads, examples }: Builtin): string[] {
  const notes = [
    description,
    ...(synonyms.length > 0 ? [`Also named ${synonyms.map((synonym) => `\`${synonym}\``).join(", ")}.`] : []),
    ...(since ? [`From \`${since}\`.`] : []),
  ];
  return [
    `### ${name}`,
    overloads.map((overload) => signature(name, overload)).join("\n"),
    notes.join(" "),
    ...(examples.length > 0 ? [exampleTable(examples)] : []),
  ];
}

export function functionReference(): string {
  const groups = Object.entries(BUILTIN_GROUPS);
  const contents = groups.map(([heading, builtins]) => {
    const names = builtins.map(({ names }) => `\`${names[0]}\``).join(" ");
    return `- [${heading}](#${heading.toLowerCase().replaceAll(" ", "-")}): ${names}`;
  });
  const sections = groups.flatMap(([heading, builtins]) => [`## ${heading}`, ...builtins.flatMap(entry)]);
  return `${[INTRODUCTION, contents.join("\n"), ...sections].join("\n\n")}\n`;
}
