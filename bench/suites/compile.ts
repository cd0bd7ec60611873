// How fast formulas compile, beside a lexer that only splits the same text, and how the time grows with their length.

import { readFileSync } from "node:fs";
import moo from "moo";
import { check, compile, createEngine, readBundle, writeBundle } from "../../index.js";
import { checkAnswers, type Figure, measure, type Suite } from "../measure.js";

const EXAMPLES = [
  "absence-accrual/vacation_accrual.ff",
  "compensation-default/bonus_target.ff",
  "gross-to-net/gross_to_net.ff",
  "proration/salary_proration.ff",
  "timecard-rule/daily_overtime.ff",
].map((path) => readFileSync(new URL(`../../../examples/${path}`, import.meta.url), "utf8"));

/** The compiler is many small functions, which take longer to be optimised than a timed round lasts. */
const WARMING_ROUNDS = 500;

const lexer = moo.compile({
  space: { match: /\s+/, lineBreaks: true },
  comment: { match: /\/\*[\s\S]*?\*\/|#.*/, lineBreaks: true },
  name: /[A-Za-z_]\w*|"[^"\n]*"/,
  number: /\d+\.?\d*|\.\d+/,
  text: { match: /'(?:[^']|'')*'/, lineBreaks: true },
  operator: ["<>", "!=", "<=", ">=", "||", ..."=<>+-*/()[],."],
});

function split(source: string): moo.Token[] {
  const tokens: moo.Token[] = [];
  lexer.reset(source);
  for (let token = lexer.next(); token; token = lexer.next()) if (token.type !== "space") tokens.push(token);
  return tokens;
}

function measureSpeed(): Promise<Figure[]> {
  const options = { infer: true };
  const unspaced = (text: string) => text.replace(/\s/g, "");
  const rejoined = EXAMPLES.map((source) => unspaced(split(source).join("")));
  checkAnswers("moo", rejoined, EXAMPLES.map(unspaced));
  for (let round = 0; round < WARMING_ROUNDS; round++) {
    for (const source of EXAMPLES) for (const work of [split, check, compile]) work(source, options);
  }
  return measure({
    work: "Compiling the examples",
    count: EXAMPLES.join("").split("\n").length - 1,
    unit: "lines",
    baseline: { name: "moo", run: () => EXAMPLES.map(split), note: "tokens only" },
    contenders: [
      { name: "check", run: () => EXAMPLES.map((source) => check(source, options)), note: "with inference and advice" },
      { name: "compile", run: () => EXAMPLES.map((source) => compile(source, options)), note: "to bytecode" },
    ],
  });
}

/** Each line has a variable of its own, which is one more than the last. */
function longFormula(lines: number): string {
  const forms = [
    (name: string, last: string) => `${name} = ${last} + 1`,
    (name: string, last: string) => `IF ${last} >= 0 THEN ${name} = ${last} + 1 ELSE ${name} = 0`,
    (name: string, last: string) => `${name} = ROUND(${last} + 0.75) /* to the nearest whole */`,
    (name: string, last: string) => `${name} = GREATEST(${last}, 0) + LENGTH('x')`,
  ];
  const body = Array.from({ length: lines }, (_, line) => forms[line % 4](`step_${line + 1}`, `step_${line}`));
  return `INPUTS ARE step_0\n${body.join("\n")}\nRETURN step_${lines}`;
}

async function measureGrowth(): Promise<Figure[]> {
  const engine = await createEngine();
  const wholeWay = (source: string) => {
    const bundle = readBundle(writeBundle([compile(source, { name: "LONG" })]));
    return String(Object.values(engine.run(bundle.get("LONG"), { step_0: 0 })));
  };
  const [short, long] = [longFormula(2000), longFormula(20_000)];
  checkAnswers("the long formulas", [wholeWay(short), wholeWay(long)], ["2000", "20000"]);
  return measure({
    work: "Compiling, verifying and running",
    count: 20_000,
    unit: "lines",
    baseline: { name: "ten formulas of 2,000 lines", run: () => Array(10).fill(short).map(wholeWay) },
    contenders: [{ name: "one of 20,000 lines", run: () => wholeWay(long), note: "1× if time grows with length" }],
    rounds: 5,
  });
}

const suite: Suite = async () => [...(await measureSpeed()), ...(await measureGrowth())];

export default suite;
