import assert from "node:assert/strict";
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { eventually } from "../../support/eventually.js";
import { withEditor } from "./client.js";

const RATE = "INPUTS ARE hours\r\npay = hours * 10\r\nRETURN pay\r\n";
const CALL = "CALL_FORMULA('RATE', 8 > 'hours', x < 'pay' DEFAULT 0)\nRETURN x\n";
const PROJECT = { "deep é/rate.ff": RATE, "main.ff": CALL };
const WORKSPACE = {
  "fastformula.yaml":
    "format: 1\nglobals:\n  CAP: { type: number, value: 5, description: '![x](http://a) <b>' }\nfunctions:\n  TAX: { returns: number }\n",
  "functions.mjs":
    'import { writeFileSync } from "node:fs"; writeFileSync(new URL("ran", import.meta.url), ""); export const TAX = () => 1;',
  "formulas/pay.ff": "x = CAP + TAX() + FLOOR_PAY\nRETURN x\n",
};

test("files that are not open have diagnostics too, but notes and scripts do not", () =>
  withEditor({ "a.txt": "Buy milk; eggs", "b.txt": "INPUTS ARE a\nx = a;", "z.ff": "x = 1 +" }, async (editor) => {
    await editor.shows("z.ff", "SYNTAX_ERROR");
    await editor.shows("b.txt", "SQL_HABIT");
    assert.equal(editor.diagnostics("a.txt"), undefined);
  }));

test("an unsaved edit shows in its callers, and closing it without saving takes that back", () =>
  withEditor(PROJECT, async (editor) => {
    editor.type("deep é/rate.ff", RATE.replaceAll("hours", "worked"));
    await editor.shows("main.ff", "UNKNOWN_CALL_INPUT");
    assert.deepEqual(editor.diagnostics("main.ff")[0].range, {
      start: { line: 0, character: 25 },
      end: { line: 0, character: 32 },
    });
    editor.close("deep é/rate.ff");
    await editor.shows("main.ff");
  }));

test("it follows files and folders that come, change and go on disk", () =>
  withEditor({ "main.ff": CALL }, async (editor) => {
    const path = (name) => join(editor.folder, name);
    await editor.shows("main.ff", "UNKNOWN_FORMULA");
    mkdirSync(path("new"));
    writeFileSync(path("new/rate.ff"), RATE);
    await editor.shows("main.ff");
    writeFileSync(path("new/rate.ff"), RATE.replaceAll("pay", "gross"));
    await editor.shows("main.ff", "UNKNOWN_CALL_OUTPUT");
    rmSync(path("new"), { recursive: true });
    await editor.shows("main.ff", "UNKNOWN_FORMULA");
    writeFileSync(path(".rate.ff"), `/* Formula Name: RATE */ ${RATE}`);
    renameSync(path("main.ff"), path("other.ff"));
    await editor.shows("main.ff");
    await editor.shows("other.ff", "UNKNOWN_FORMULA");
  }));

test("it follows a workspace's definitions, keeps the last good ones, and never runs its module", () =>
  withEditor(WORKSPACE, async (editor) => {
    const define = (more) =>
      writeFileSync(join(editor.folder, "fastformula.yaml"), WORKSPACE["fastformula.yaml"] + more);
    await editor.shows("formulas/pay.ff", "UNKNOWN_NAME");
    define("items:\n  FLOOR_PAY: { type: number }\n");
    await editor.shows("formulas/pay.ff");
    define("itmes: {}\n");
    await editor.shows("fastformula.yaml", "UNKNOWN_KEY");
    editor.type("formulas/pay.ff", "x = C‸AP + FLOOR_PAY + NOTHING");
    await editor.shows("formulas/pay.ff", "UNKNOWN_NAME");
    assert.deepEqual(
      editor.places(await editor.ask("definition")).map((place) => place.replace(/:\d+$/, "")),
      ["fastformula.yaml:3"],
    );
    assert.match((await editor.ask("hover")).contents.value, /CAP: number[\s\S]*\\!\\\[x\\\]\(http:\/\/a\) \\<b\\>/);
    define("");
    await editor.shows("fastformula.yaml");
    assert.ok(!existsSync(join(editor.folder, "ran")));
  }));

test("with no folder open, a file knows those beside it, and a buffer with no file is checked", () =>
  withEditor(
    { "rate.ff": RATE, "main.ff": CALL.replace("hours", "days") },
    async (editor) => {
      editor.type("main.ff");
      await editor.shows("main.ff", "UNKNOWN_CALL_INPUT");
      editor.type("untitled:Untitled-1", "x = '😀' + 1");
      await editor.shows("untitled:Untitled-1", "TYPE_MISMATCH");
      assert.equal(editor.diagnostics("untitled:Untitled-1")[0].range.start.character, 9);
    },
    { hasFolder: false },
  ));

test("a test file's mistakes show as it is typed", () =>
  withEditor(PROJECT, async (editor) => {
    editor.type("main.test.yaml", "cases:\n  - expcet: { x: 80 }\n");
    await editor.shows("main.test.yaml", "FILE_ERROR");
    assert.equal(await editor.ask("hover"), null);
    editor.type("main.test.yaml", "cases:\n  - expect: { x: 80 }\n");
    await editor.shows("main.test.yaml");
  }));

test("definition, references and rename cross files", () =>
  withEditor(
    { ...PROJECT, "deep é/rate.test.yaml": "cases: [{ given: { hours: 1 }, expect: { pay: 10 } }]" },
    async (editor) => {
      editor.type("main.ff", CALL.replace("hours", "ho‸urs"));
      assert.deepEqual(editor.places(await editor.ask("definition")), ["deep é/rate.ff:1:12"]);
      const references = await editor.ask("references", { context: { includeDeclaration: false } });
      assert.deepEqual(editor.places(references), ["deep é/rate.ff:2:7", "main.ff:1:27"]);
      assert.deepEqual(editor.apply(await editor.ask("rename", { newName: "days" })), {
        "deep é/rate.ff": RATE.replaceAll("hours", "days"),
        "main.ff": CALL.replace("hours", "days"),
      });
      await eventually(() => editor.messages.join(), /hours is also in .*rate\.test\.yaml/);
      await assert.rejects(editor.ask("rename", { newName: "pay" }), /in use/);
      editor.type("main.ff", "x = ‸ROUND(1)");
      await assert.rejects(editor.ask("prepareRename"), /no formula defines it/);
    },
  ));

test("completion, signature help, fixes and formatting", () =>
  withEditor(PROJECT, async (editor) => {
    editor.type("main.ff", "CALL_FORMULA('RATE', 8 > 'h‸')");
    const [{ textEdit }] = (await editor.ask("completion")).items;
    assert.deepEqual(editor.apply({ changes: { [editor.uri]: [textEdit] } }), {
      "main.ff": "CALL_FORMULA('RATE', 8 > 'hours')",
    });
    editor.type("main.ff", "x = SUBSTR('a', ‸");
    const { signatures, activeSignature, activeParameter } = await editor.ask("signatureHelp");
    const { label, parameters } = signatures[activeSignature];
    assert.equal(label.slice(...parameters[activeParameter].label), "start: number");
    editor.type("main.ff", "n = 1\r\nt = 'a' ‸+ n");
    const [fix] = await editor.ask("codeAction", { context: { diagnostics: [] } });
    assert.deepEqual(editor.apply(fix.edit), { "main.ff": "n = 1\r\nt = 'a' + TO_TEXT(n)" });
    editor.type("main.ff", "x=1\r\nreturn x");
    assert.deepEqual(editor.apply({ changes: { [editor.uri]: await editor.ask("formatting") } }), {
      "main.ff": "x = 1\r\nRETURN x\r\n",
    });
  }));

test("the outline, folds and colours", () =>
  withEditor({}, async (editor, { semanticTokensProvider: { legend } }) => {
    editor.type("a.ff", "/* a\n */ INPUTS ARE n\ncount = n * RATE");
    assert.deepEqual(
      (await editor.ask("documentSymbol")).map(({ name }) => name),
      ["n", "count", "RATE"],
    );
    assert.deepEqual(await editor.ask("foldingRange"), [{ startLine: 0, endLine: 1, kind: "comment" }]);
    const { data } = await editor.ask("semanticTokens/full");
    assert.deepEqual(
      data.filter((_, index) => index % 5 === 3).map((type) => legend.tokenTypes[type]),
      ["comment", "comment", "keyword", "keyword", "parameter", "variable", "parameter", "property"],
    );
  }));

test("every request is answered at every keystroke", () =>
  withEditor(PROJECT, async (editor) => {
    const source = `/* Formula Type: Element Skip */\nINPUTS ARE a (text)\nIF a = 'x' THEN (b[1] = ABS(1);)\nEND IF ${CALL}`;
    const methods =
      "completion hover signatureHelp definition references codeAction documentSymbol foldingRange semanticTokens/full formatting";
    for (let end = 0; end <= source.length; end++) {
      editor.type("main.ff", `${source.slice(0, end)}‸`);
      await Promise.all(methods.split(" ").map((method) => editor.ask(method, { context: { diagnostics: [] } })));
    }
    await editor.shows("main.ff", "SQL_HABIT", "SQL_HABIT");
  }));

test("a helper's warnings about its type follow what its caller passes", () =>
  withEditor(
    {
      "helper.ff": "/* Formula Type: Global Absence Ceiling */\nINPUTS ARE months\nceiling = months RETURN ceiling",
      "top.ff": "RETURN",
    },
    async (editor) => {
      await editor.shows("helper.ff", "UNEXPECTED_INPUT");
      editor.type("top.ff", "CALL_FORMULA('HELPER', 3 > 'months')");
      await editor.shows("helper.ff");
      editor.type("top.ff", "CALL_FORMULA('HELPER')");
      await editor.shows("helper.ff", "UNEXPECTED_INPUT");
    },
  ));

test("a formula with no type is offered Oracle's contexts, and one with a type only its own", () =>
  withEditor({}, async (editor) => {
    const offered = async (text) => {
      editor.type("new.ff", text);
      const labels = (await editor.ask("completion")).items.map(({ label }) => label);
      return ["PERSON_ID", "HWM_RULE_ID"].filter((name) => labels.includes(name));
    };
    assert.deepEqual(await offered("x = GET_CONTEXT(‸"), ["PERSON_ID", "HWM_RULE_ID"]);
    assert.deepEqual(await offered("/* Formula Type: Global Absence Ceiling */ x = GET_CONTEXT(‸"), ["PERSON_ID"]);
  }));

test.run();
