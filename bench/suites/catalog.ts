// `check` of one formula, as a whole process, in a workspace with an imported catalog of 200,000 items and in one with none.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { COMMAND } from "../files/command.js";
import { type Figure, measure } from "../measure.js";

const ITEMS = 200_000;
const WORDS = "PER ASG PAY ANC ABS ENTRY VALUE DATE ORG JOB GRADE BALANCE RUN YTD PTD REL TAX UNIT BASIC SALARY".split(
  " ",
);

function itemName(index: number): string {
  const scrambled = (index * 7919) % WORDS.length ** 5;
  return Array.from(
    { length: 5 },
    (_, place) => WORDS[Math.floor(scrambled / WORDS.length ** place) % WORDS.length],
  ).join("_");
}

function formula(names: readonly string[]): string {
  const sums = names.map((name) => `l_total = l_total + ${name}`);
  const defaults = names.map((name) => `DEFAULT FOR ${name} IS 0`);
  return [...defaults, "l_total = GET_CONTEXT(PERSON_ID, 0)", ...sums, "RETURN l_total"].join("\n");
}

export default async function catalog(): Promise<Figure[]> {
  const cwd = mkdtempSync(join(tmpdir(), "fastformula-bench-"));
  const command = (args: string, status = 0, words = ""): void => {
    const result = spawnSync(process.execPath, [COMMAND, ...args.split(" ")], { cwd, encoding: "utf8" });
    if (result.status !== status || !result.stdout.includes(words))
      throw new Error(`${args}: ${result.stdout}${result.stderr}`);
  };
  try {
    const rows = Array.from({ length: ITEMS }, (_, index) => {
      const name = itemName(index);
      return `${name},N,"<1,${WORDS[index % 7]}_ASSIGNMENT_ID>, <2,EFFECTIVE_DATE>","The ${name.toLowerCase()}, as held"\n`;
    });
    const names = Array.from({ length: 40 }, (_, index) => itemName(index * 4999));
    const misspelt = [...names.slice(0, -1), `${names.at(-1)}X`];
    writeFileSync(join(cwd, "items.csv"), `DBI_NAME,DBI_DATA_TYPE,ROUTE_CONTEXT_USAGES,DESCRIPTION\n${rows.join("")}`);
    writeFileSync(
      join(cwd, "formulas.csv"),
      `FORMULA_NAME,FORMULA_TEXT\nSOUND,"${formula(names)}"\nTYPO,"${formula(misspelt)}"\n`,
    );
    command("import formulas.csv --into none");
    command("import formulas.csv items.csv --into all");
    const figures = await measure({
      work: "Check a formula of 40 items, whole process",
      count: 1,
      unit: "checks",
      baseline: { name: "with no catalog", run: () => command("check none/formulas/SOUND.ff") },
      contenders: [
        { name: "with 200,000 items", run: () => command("check all/formulas/SOUND.ff") },
        {
          name: "with 200,000 items, one misspelt",
          run: () => command("check all/formulas/TYPO.ff", 1, `did you mean ${names.at(-1)}?`),
        },
      ],
    });
    return figures.map((figure) => ({ ...figure, note: `${Math.round(1000 / (figure.perSecond as number))} ms` }));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
