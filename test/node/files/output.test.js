import assert from "node:assert/strict";
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import { writeWholeFile, writeWholeFolder } from "../../../dist/node/files/output.js";
import { scratch } from "../../support/scratch.js";

const failure = new Error("cut short");

test("a file is replaced only when its successor is whole", async () => {
  const folder = scratch({ "out.csv": "earlier" });
  const file = join(folder, "out.csv");
  await assert.rejects(
    writeWholeFile(file, (write) => write("part").then(() => Promise.reject(failure))),
    failure,
  );
  assert.deepEqual([readdirSync(folder), readFileSync(file, "utf8")], [["out.csv"], "earlier"]);
  await writeWholeFile(file, (write) => write("who").then(() => write(Buffer.from("le"))));
  assert.deepEqual([readdirSync(folder), readFileSync(file, "utf8")], [["out.csv"], "whole"]);
});

test("a link is followed, a private file stays private, and an input is safe under any name", async () => {
  const folder = scratch();
  const [file, link] = [join(folder, "pay.csv"), join(folder, "link.csv")];
  writeFileSync(file, "earlier", { mode: 0o600 });
  symlinkSync(file, link);
  await assert.rejects(
    writeWholeFile(link, (write) => write("x"), { inputs: [file] }),
    /would replace/,
  );
  await writeWholeFile(link, (write) => write("new"));
  assert.deepEqual(
    [lstatSync(link).isSymbolicLink(), statSync(file).mode & 0o777, readFileSync(file, "utf8")],
    [true, 0o600, "new"],
  );
});

test("a folder appears whole or not at all, and replaces another only when asked", async () => {
  const parent = scratch();
  const folder = join(parent, "out");
  const fill = (name) => async (path) => writeFileSync(join(path, name), "");
  await assert.rejects(
    writeWholeFolder(folder, (path) => fill("a")(path).then(() => Promise.reject(failure))),
    failure,
  );
  assert.deepEqual(readdirSync(parent), []);
  await writeWholeFolder(folder, fill("a"));
  await assert.rejects(writeWholeFolder(folder, fill("b")), /not empty/);
  await assert.rejects(
    writeWholeFolder(folder, fill("b"), { replace: true, inputs: [join(folder, "a")] }),
    /would replace/,
  );
  assert.ok(existsSync(join(folder, "a")));
  await writeWholeFolder(folder, fill("b"), { replace: true });
  assert.deepEqual([readdirSync(parent), readdirSync(folder)], [["out"], ["b"]]);
});

test.run();
