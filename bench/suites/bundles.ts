// What precompiling saves: the time to load, and the bytes to send.

import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { check, compile, createEngine, type Formula, readBundle, writeBundle } from "fastformula";
import { checkAnswers, type Figure, measure } from "../measure.js";
import { monthlyPay } from "../pay/monthly-pay.js";

const FORMULAS = 1000;
const ROOT = new URL("../../../", import.meta.url);

/** The examples' formulas in turn, each with fractions of its own, so that no two are the same. */
function variedSources(): string[] {
  const folder = new URL("examples/", ROOT);
  const examples = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((file) => file.endsWith(".ff"))
    .sort()
    .map((file) => readFileSync(new URL(file, folder), "utf8"))
    .filter((source) => check(source, { infer: true }).every(({ severity }) => severity !== "error"));
  return Array.from({ length: FORMULAS }, (_, index) => {
    return examples[index % examples.length].replace(/(?<= \d+\.\d+)\b/g, String(index));
  });
}

async function loading(): Promise<Figure[]> {
  const sources = variedSources();
  const compileAll = (): Formula[] =>
    sources.map((source, index) => compile(source, { name: `F${index}`, infer: true }));
  const formulas = compileAll();
  const bytes = writeBundle(formulas);
  const bundle = readBundle(bytes);
  const spelled = (formula: Formula): string => Buffer.from(writeBundle([formula])).toString("hex");
  const loaded = formulas.map(({ name }) => bundle.get(name).versions[0]);
  checkAnswers("readBundle", loaded.map(spelled), formulas.map(spelled));
  return measure({
    work: "Loading 1,000 formulas",
    count: FORMULAS,
    unit: "formulas",
    baseline: { name: "compile", run: compileAll },
    contenders: [{ name: "readBundle, verifying all", run: () => readBundle(bytes) }],
  });
}

async function bundleSize(): Promise<Figure> {
  const { source, rows } = monthlyPay;
  const formula = compile(source);
  const bytes = writeBundle([formula]);
  const engine = await createEngine();
  const results = (each: Formula): string[] => rows.map((row) => JSON.stringify(engine.run(each, row)));
  checkAnswers("the bundle", results(readBundle(bytes).get(formula.name).versions[0]), results(formula));
  const [whole, bare] = [source, source.replace(/\/\*.*?\*\/\s*/gs, "")].map((text) => Buffer.byteLength(text));
  const note = `${bytes.length} bytes; its source has ${whole}, or ${bare} without comments`;
  return { work: "Size", name: "the gross-to-net bundle", ratio: whole / bytes.length, note };
}

async function runtimeSize(): Promise<Figure> {
  const { outputFiles, metafile } = await build({
    entryPoints: ["fastformula/runtime"],
    absWorkingDir: fileURLToPath(ROOT),
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  const stray = Object.keys(metafile.inputs).find((file) => /\/(moo|compiler)\//.test(file));
  if (stray) throw new Error(`the runtime holds ${stray}`);
  const { length } = gzipSync(outputFiles[0].contents);
  const note = `${(length / 1000).toFixed(1)} KB gzipped`;
  return { work: "Size", name: "fastformula/runtime, with the VM", note };
}

export default async function bundles(): Promise<Figure[]> {
  return [...(await loading()), await bundleSize(), await runtimeSize()];
}
