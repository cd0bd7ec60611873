// Whole processes, from their start to one formula's first result.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compile, writeBundle } from "fastformula";
import { checkAnswers, type Figure, measure } from "../measure.js";
import { monthlyPay } from "../pay/monthly-pay.js";

const COMMAND = fileURLToPath(new URL("../../apps/cli/main.js", import.meta.url));
/** 3,000 a month, less 19% of what is above 1,100. */
const NET = "2639";

function program(entry: string, formula: string): string {
  return `import { readFileSync } from "node:fs";
    import * as ff from ${JSON.stringify(import.meta.resolve(entry))};
    const engine = await ff.createEngine();
    console.log(JSON.stringify(engine.run(${formula}, { salary: 36000, hours: 40 })));`;
}

export default async function startUp(): Promise<Figure[]> {
  const cwd = mkdtempSync(join(tmpdir(), "fastformula-bench-"));
  const files = {
    "pay.ff": monthlyPay.source,
    "pay.ffb": writeBundle([compile(monthlyPay.source, { name: "PAY" })]),
    "bare.mjs": `console.log('{"net": "${NET}"}');`,
    "bundle.mjs": program("fastformula/runtime", 'ff.readBundle(readFileSync("pay.ffb")).get("PAY")'),
    "source.mjs": program("fastformula", 'ff.compile(readFileSync("pay.ff", "utf8"))'),
  };
  const node = (name: string, ...args: string[]) => {
    const run = (): string => execFileSync(process.execPath, args, { cwd, encoding: "utf8", stdio: "pipe" });
    checkAnswers(name, [JSON.parse(run()).net], [NET]);
    return { name, run };
  };
  try {
    for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
    const figures = await measure({
      work: "Start-up, whole process",
      count: 1,
      unit: "starts",
      baseline: node("Node alone", "bare.mjs"),
      contenders: [
        node("import, createEngine, readBundle, run", "bundle.mjs"),
        node("import, createEngine, compile, run", "source.mjs"),
        node("fastformula run", COMMAND, "run", "pay.ff", "salary=36000", "hours=40", "--json"),
      ],
    });
    return figures.map((figure) => ({ ...figure, note: `${Math.round(1000 / (figure.perSecond as number))} ms` }));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
