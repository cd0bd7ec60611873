// The tables of docs/bundle-format.md that follow from the declarations of opcodes and built-ins.

import { OVERLOADS } from "../runtime/format/builtins/index.js";
import { OPCODES, type Opcode } from "../runtime/format/opcodes.js";

function table(heading: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  return [heading, heading.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |\n`).join("");
}

function opcodeTable(): string {
  const rows = Object.entries<Opcode>(OPCODES).map(([name, { code, operands, before, after, description }]) => {
    const stack = before.length + after.length === 0 ? "" : `${before.join(" ")} → ${after.join(" ")}`.trim();
    return [code, `\`${name}\``, operands.join(", "), stack, description];
  });
  return table(["Byte", "Opcode", "Operands", "Stack", "Meaning"], rows);
}

function builtinTable(): string {
  const rows = [...OVERLOADS.values()]
    .sort((a, b) => a.id - b.id)
    .map(({ id, name, parameters, returns }) => {
      const types = parameters.map(
        ({ type, optional, repeats }) => type + (optional ? "?" : "") + (repeats ? "…" : ""),
      );
      return [id, `\`${name}(${types.join(", ")})\``, returns];
    });
  return table(["Id", "Built-in", "Gives"], rows);
}

/** Gives the page with the tables between its markers made afresh. */
export function withFormatTables(page: string): string {
  return page.replace(/(<!-- (opcodes|built-ins) -->\n).*?(<!-- end -->)/gs, (_, start, name, end) => {
    return `${start}\n${name === "opcodes" ? opcodeTable() : builtinTable()}\n${end}`;
  });
}
