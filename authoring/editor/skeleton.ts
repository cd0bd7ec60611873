// The outline of a new formula of one type: its header, inputs and results. It compiles and runs as it is.

import { wrapWords } from "../../compiler/diagnostics/render.js";
import type { ContractField, OracleType } from "../../compiler/formula-types/formula-types.js";
import { isArrayType, type Type } from "../../runtime/format/types.js";
import { format } from "../format/format.js";
import { formatName } from "./completion.js";

const WIDTH = 98;

/** A constant that stands until the writer has the real value. */
export function placeholder(type: Type, values?: readonly string[]): string {
  if (isArrayType(type)) return `EMPTY_${type.toUpperCase()}`;
  return type === "number" ? "0" : type === "date" ? "'31-DEC-4712' (date)" : `'${values?.[0] ?? " "}'`;
}

export function writeSkeleton(type: OracleType, name?: string): string {
  const main = (fields: readonly ContractField[]) => fields.filter(({ isMain }) => isMain);
  const rest = (fields: readonly ContractField[], others = "") => [
    ...fields.filter(({ isMain }) => !isMain).map(({ name }) => name),
    ...(others ? [others] : []),
  ];
  const inputs = main(type.inputs);
  let results = main(type.outputs);
  if (results.length === 0 && type.otherResults) results = [{ name: "result", types: ["number"], isMain: true }];
  const notes = [
    type.note?.replaceAll("`", ""),
    labelled(
      "Contexts",
      type.contexts.map(({ name }) => name),
    ),
    labelled("Other inputs", rest(type.inputs, type.otherInputs)),
    labelled("Other outputs", rest(type.outputs, type.otherResults)),
  ].flatMap((note) => (note ? ["", ...wrapWords(note, WIDTH)] : []));
  const header = [...(name ? [`Formula Name: ${name}`] : []), `Formula Type: ${type.name}`, ...notes].map((line) =>
    line.replaceAll("*/", "* /"),
  );
  const choices = ({ values }: ContractField) => (values ? ` /* ${values.join(", ")} */` : "");
  const declared = inputs.map(
    ({ name, types: [first] }) => `  ${formatName(name)}${first === "number" ? "" : ` (${first})`}`,
  );
  const sections = [
    ["/*", ...header.map((line) => line && `  ${line}`), "*/"],
    inputs.map((field) => `DEFAULT FOR ${formatName(field.name)} IS ${placeholder(field.types[0])}${choices(field)}`),
    inputs.length > 0 ? ["INPUTS ARE", declared.join(",\n")] : [],
    results.map((field) => `${formatName(field.name)} = ${placeholder(field.types[0], field.values)}${choices(field)}`),
    [`RETURN ${results.map(({ name }) => formatName(name)).join(", ")}`.trim()],
  ];
  return format(sections.flatMap((lines) => (lines.length > 0 ? lines.join("\n") : [])).join("\n\n")).text;
}

function labelled(label: string, names: readonly string[]): string | undefined {
  return names.length > 0 ? `${label}: ${names.join(", ")}` : undefined;
}
