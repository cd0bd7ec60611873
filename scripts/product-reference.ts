// Makes docs/product-functions.md from the table of Oracle's product functions. `npm run docs` writes it.

import { formatSignature, PRODUCT_GROUPS, type ProductFunction } from "../hrms/product/functions.js";

const INTRODUCTION = `# Oracle's product functions

<!-- Made from a table in the code by \`npm run docs\`. Edit the table, not this page. -->

Oracle's applications give formulas these functions, beyond the language's [built-ins](functions.md). The commands and the
workbench know them. They answer last: a stand-in, or a workspace's own function, of the same name takes their place,
whatever its signature. [Data files](data-files.md#data-for-oracles-product-functions) shows how to give them data, and
[Projects](projects.md#product-functions-in-a-program) how a program uses them.

None was tried on Oracle. The last column says where one is not plainly Fusion's and in Oracle's manuals: *EBS* is E-Business
Suite, *reported* comes from practitioners' writing, and *assumed* is unconfirmed, wholly or in part.

- A call that does not fit the signature here is taken for a function of your own. Where names are not inferred it is an error,
  unless the signature is reported or assumed. Logs and errors work whatever their arguments.
- An OUT argument that a stand-in leaves out keeps any value that the formula gave it.
- A calculation that is given a null gives null.
- A function that needs a stand-in and has none is only logged. The run fails with \`NO_RESULT\` if it uses the result or an OUT
  argument, or at once if the function sets named values. The error shows the stand-in to add.
- Stored and named values last for one run, with the formulas that it calls. \`LOOP_CONTROL\` stops at 20,000 turns, and a
  run at 200,000 calls in all. Each formula that these two run has budgets of its own.
- A payroll, a set, a report and a validation run many people together. They have the logs, errors, calculations, messages and
  defaults, but not the functions that store values or run a formula.`;

function row(each: ProductFunction): string {
  const { description, returns, sets = {}, ebs, doubt } = each;
  const names = Object.keys(sets).map((name) => `\`${name}\``);
  const meaning = names.length > 0 ? `${description} Sets ${names.join(", ")}.` : description;
  return `| \`${formatSignature(each)}\` → ${returns} | ${meaning} | ${[ebs && "EBS", doubt].filter(Boolean).join(", ")} |`;
}

export function productReference(): string {
  const sections = Object.entries(PRODUCT_GROUPS).map(([title, functions]) =>
    [`## ${title}`, "", "| Function | Meaning | Source |", "|---|---|---|", ...functions.map(row)].join("\n"),
  );
  return `${[INTRODUCTION, ...sections].join("\n\n")}\n`;
}
