// Makes docs/oracle-types.md from the table of Oracle's formula types. `npm run docs` writes it.

import { type ContractField, expandRow } from "../compiler/formula-types/formula-types.js";
import { FORMULA_TYPE_GROUPS, type FormulaTypeRow } from "../compiler/formula-types/table.js";
import { TYPES } from "../runtime/format/types.js";

const INTRODUCTION = `# Oracle's formula types

<!-- Made from compiler/formula-types/table.ts by \`npm run docs\`. Edit the table, not this page. -->

What each of Oracle's types gives a formula, and what it expects back. [Formula types](formula-types.md#oracles-types) says how a
formula gets its type, and what is then checked. These lists come from Oracle's public manuals, and were not tried on an Oracle
system. A value is a number unless it says otherwise, and \`*\` stands for any ending. An output whose name starts with \`l_\` may
have any name, since some types read their outputs by position.`;

const PRODUCTS = {
  Fusion: "Fusion only, so it settles the dialect `fusion`.",
  EBS: "E-Business Suite only, so it settles the dialect `r12`.",
};

function formatField({ name, types, values }: ContractField): string {
  const type = types.length === TYPES.length ? "any type" : types.join(" or ");
  const notes = [type === "number" ? "" : type, values?.map((value) => `\`${value}\``).join(", ")].filter(Boolean);
  return notes.length > 0 ? `\`${name}\` (${notes.join(": ")})` : `\`${name}\``;
}

export function typeReference(): string {
  /** Many types share a long list, which is written out only for the first. */
  const firstUsers = new Map<string, string>();

  function entry(row: FormulaTypeRow): string[] {
    const type = expandRow(row);
    const line = (label: string, fields: readonly ContractField[], isMain: boolean, others?: string) => {
      const list = [...fields.filter((field) => field.isMain === isMain).map(formatField), ...(others ? [others] : [])];
      const text = list.join(", ");
      const first = list.length > 4 && firstUsers.get(text);
      if (!first) firstUsers.set(text, type.name);
      return text
        ? [`- **${label}:** ${first ? `as for [${first}](#${first.toLowerCase().replaceAll(" ", "-")})` : text}`]
        : [];
    };
    const sentences = [
      type.formula && `This holds only for the formula \`${type.formula}\`.`,
      type.product ? PRODUCTS[type.product] : "Both products have it.",
      type.baseName && `Its base name is \`${type.baseName}\`.`,
      type.note,
      type.takesAnyResult && "Any one output will do.",
      type.unconfirmed && `Not confirmed: ${type.unconfirmed}.`,
    ];
    const lists = [
      ...line("Inputs", type.inputs, true),
      ...line("Other inputs", type.inputs, false, type.otherInputs),
      ...line("Outputs", type.outputs, true),
      ...line("Other outputs", type.outputs, false, type.otherResults),
      ...line("Contexts", type.contexts, true),
    ];
    return [`### ${type.name}`, sentences.filter(Boolean).join(" "), lists.join("\n")];
  }

  const groups = Object.entries(FORMULA_TYPE_GROUPS).flatMap(([heading, rows]) => [
    `## ${heading}`,
    ...rows.flatMap(entry),
  ]);
  return `${[INTRODUCTION, ...groups].join("\n\n")}\n`;
}
