// Runs a language test: a formula with its expectations in comments. It imports nothing of Node's, so that a browser
// can run the same scripts. Braces and square brackets hold YAML. In `host` and `run`, all but `null` is text.
//
//   /* options {dialect: r11} */      compile options, the catalog among them
//   /* host {items: {PAY: 10}} */     what the host has: see `createHost`
//   /* chosen r12 */                  the dialect that it must compile as
//   /* run {hours: 2} → {pay: 20} */  inputs, and all the outputs
//   /* run {} → CODE at `text` */     a run-time error, and the source at its position
//   /* with {effectiveDate: …} */     the options of the run above
//   /* asks [item PAY] */             all that the run above asks of the host, in order
//   /* error CODE at `text` "part" */ a diagnostic on this line: its source and part of its message or hint, if given
//
// Every error and warning must be expected. So must every `info`, if any is. Each run is made three ways.

import { parse } from "yaml";

const DIRECTIVE = /\/\* (options|host|chosen|run|with|asks|error|warning|info) (.*?) \*\//gs;
const FINDING = /^([A-Z_]+)(?: at `(.*?)`)?(?: "(.*)")?$/s;

const readData = (text) => parse(text, (_, value) => (value === "null" ? null : value), { schema: "failsafe" });
const plain = (value) => JSON.parse(JSON.stringify(value));

function readScript(source) {
  const script = { options: {}, host: {}, runs: [], diagnostics: [] };
  for (const { 1: word, 2: text, index } of source.matchAll(DIRECTIVE)) {
    if (word === "options") script.options = parse(text);
    else if (word === "host") script.host = readData(text);
    else if (word === "chosen") script.chosen = text;
    else if (word === "with" || word === "asks") script.runs.at(-1)[word] = parse(text);
    else if (word === "run") {
      const [inputs, result] = text.split(/\s+→\s+/);
      const outcome = result.startsWith("{") ? { outputs: readData(result) } : { failure: readFinding(result) };
      script.runs.push({ title: `run ${inputs}`, inputs: readData(inputs), ...outcome });
    } else
      script.diagnostics.push({
        severity: word,
        line: source.slice(0, index).split("\n").length,
        ...readFinding(text),
      });
  }
  return script;
}

function readFinding(text) {
  const [, code, at = "", part = ""] = FINDING.exec(text);
  return { code, at, part };
}

/**
 * Items and globals are keyed by name, lookups by `TYPE/CODE`, tables by `TABLE/COLUMN/ROW` and messages by name. A
 * key that ends in `@CONTEXT=value` is for that context alone. A function is `{gives, sets: {position: value}}`, and a
 * formula is its source.
 */
function createHost(data, compileCallee, asks) {
  const find = (kind, name, contexts = {}, detail = "") => {
    asks.push(`${kind} ${name}${detail}`);
    const entries = new Map(Object.entries(data[`${kind}s`] ?? {}));
    const keys = [...Object.entries(contexts).map(([context, value]) => `${name}@${context}=${value}`), name];
    return entries.get(keys.find((key) => entries.has(key)));
  };
  return {
    item: (name, contexts) => find("item", name, contexts),
    global: (name, contexts) => find("global", name, contexts),
    lookup: (type, code, contexts) => find("lookup", `${type}/${code}`, contexts),
    table: (table, column, row, contexts) => find("table", `${table}/${column}/${row}`, contexts),
    message: (_, name) => find("message", name),
    log: (text) => asks.push(`log ${text}`),
    formula(name) {
      const source = find("formula", name);
      return source && compileCallee(source, name);
    },
    call(name, args, contexts) {
      const { gives, sets = {} } = find("function", name, contexts, `(${args.join(" ")})`) ?? {};
      for (const [position, value] of Object.entries(sets)) args[position - 1] = value;
      return gives;
    },
  };
}

function matches({ code, at, part }, found, source) {
  const text = source.split("\n")[found.line - 1].slice(found.column - 1);
  return found.code === code && text.startsWith(at) && `${found.message}\n${found.hint ?? ""}`.includes(part);
}

function compareDiagnostics(expected, found, source) {
  const countsInfo = expected.some(({ severity }) => severity === "info");
  const left = found.filter(({ severity }) => countsInfo || severity !== "info");
  const problems = [];
  for (const one of expected) {
    const index = left.findIndex((d) => d.severity === one.severity && d.line === one.line && matches(one, d, source));
    if (index < 0) problems.push(`missing ${JSON.stringify(one)}`);
    else left.splice(index, 1);
  }
  return [...problems, ...left.map((diagnostic) => `unexpected ${JSON.stringify(diagnostic)}`)];
}

const WAYS = {
  run: (engine, formula, inputs, options) => engine.run(formula, inputs, options),
  runAsync(engine, formula, inputs, options) {
    const promised = Object.entries(options.host).map(([name, answer]) => [name, async (...args) => answer(...args)]);
    return engine.runAsync(formula, inputs, { ...options, host: Object.fromEntries(promised) });
  },
  runBatch(engine, formula, inputs, options) {
    const columns = Object.fromEntries(Object.entries(inputs).map(([name, value]) => [name, [value]]));
    return engine.runBatch(formula, columns, { ...options, rows: 1 }).row(0);
  },
};

async function compareRun(run, attempt, source) {
  const sorted = (outputs) => JSON.stringify(Object.entries(outputs).sort(([a], [b]) => (a < b ? -1 : 1)));
  try {
    const outputs = plain(await attempt());
    return run.outputs && sorted(outputs) === sorted(run.outputs) ? [] : [`gave ${JSON.stringify(outputs)}`];
  } catch (error) {
    return run.failure && error.line && matches(run.failure, error, source)
      ? []
      : [`threw ${error.code} ${error.message}`];
  }
}

/** Gives what went wrong, as a list of sentences. */
export async function runScript(source, { check, compile, engine }) {
  const script = readScript(source);
  const { options } = script;
  const diagnostics = check(source, options);
  const problems = compareDiagnostics(script.diagnostics, diagnostics, source);
  if (script.diagnostics.length + script.runs.length === 0 && !script.chosen) problems.push("it expects nothing");
  if (diagnostics.some(({ severity }) => severity === "error")) {
    return script.runs.length > 0 || script.chosen ? [...problems, "it has errors, and so cannot run"] : problems;
  }
  const formula = compile(source, options);
  if (script.chosen && formula.dialect !== script.chosen) problems.push(`it was compiled as ${formula.dialect}`);
  for (const run of script.runs) {
    for (const [way, execute] of Object.entries(WAYS)) {
      const asks = [];
      const host = createHost(script.host, (text, name) => compile(text, { ...options, name }), asks);
      const faults = await compareRun(run, () => execute(engine, formula, run.inputs, { ...run.with, host }), source);
      if (run.asks && String(asks) !== String(run.asks)) faults.push(`asked for [${asks.join(", ")}]`);
      problems.push(...faults.map((fault) => `${run.title}, by ${way}, ${fault}`));
    }
  }
  return problems;
}
