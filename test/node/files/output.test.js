import assert from "node:assert/strict";
import fs, {
  chmodSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { syncBuiltinESMExports } from "node:module";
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

test("of two results for one new folder, the later is refused in plain words", async () => {
  const folder = join(scratch(), "run");
  const fill = (text) => async (path) => writeFileSync(join(path, "a"), text);
  const slow = (path) => writeWholeFolder(folder, fill("first")).then(() => fill("second")(path));
  await assert.rejects(writeWholeFolder(folder, slow), /something else has written to this folder/);
  assert.equal(readFileSync(join(folder, "a"), "utf8"), "first");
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
    writeWholeFolder(folder, fill("b"), { checkEarlier() {}, inputs: [join(folder, "a")] }),
    /would replace/,
  );
  assert.ok(existsSync(join(folder, "a")));
  await writeWholeFolder(folder, fill("b"), { checkEarlier() {} });
  assert.deepEqual([readdirSync(parent), readdirSync(folder)], [["out"], ["b"]]);
});

/** Does some work while functions of `node:fs` are wrapped. */
async function wrapping(wrappers, work) {
  const originals = Object.fromEntries(Object.keys(wrappers).map((name) => [name, fs[name]]));
  for (const [name, wrapper] of Object.entries(wrappers)) fs[name] = (...args) => wrapper(originals[name], ...args);
  syncBuiltinESMExports();
  await work().finally(() => {
    Object.assign(fs, originals);
    syncBuiltinESMExports();
  });
}

const fillWith = (text) => async (path) => {
  for (const name of ["a", "marker", "z"]) writeFileSync(join(path, name), text);
};
const textsOf = (folder) => readdirSync(folder).map((name) => `${name}:${readFileSync(join(folder, name), "utf8")}`);
const REPLACE = { checkEarlier() {}, marker: "marker" };

test("a folder that exists is filled where it is, as a mount point must be, and all that was private stays so", async () => {
  const parent = scratch({ "out/.DS_Store": "kept" });
  const folder = join(parent, "out");
  chmodSync(folder, 0o2750);
  const identity = () => [statSync(folder).ino, statSync(folder).mode, statSync(parent, { bigint: true }).mtimeNs];
  const before = identity();
  await writeWholeFolder(folder, fillWith("1"));
  chmodSync(join(folder, "a"), 0o600);
  await writeWholeFolder(folder, fillWith("2"), REPLACE);
  assert.deepEqual(identity(), before);
  assert.deepEqual(textsOf(folder), [".DS_Store:kept", "a:2", "marker:2", "z:2"]);
  assert.equal(statSync(join(folder, "a")).mode & 0o777, 0o600);
});

test("a file that appears in the folder during the work is not lost", async () => {
  const folder = scratch();
  await assert.rejects(
    writeWholeFolder(folder, async () => writeFileSync(join(folder, "mine"), "x")),
    /not empty/,
  );
  assert.deepEqual(textsOf(folder), ["mine:x"]);
});

test("a mixed folder never has its marker, and a failure at any rename leaves the earlier files", async () => {
  for (let failing = 0; failing < 6; failing++) {
    const folder = scratch({ a: "old", marker: "old", z: "old" });
    let count = 0;
    const renameSync = (rename, from, to) => {
      if (count++ === failing) throw failure;
      rename(from, to);
      if (!existsSync(join(folder, "marker"))) return;
      assert.equal(new Set(["a", "marker", "z"].map((name) => readFileSync(join(folder, name), "utf8"))).size, 1);
    };
    await wrapping({ renameSync }, () => assert.rejects(writeWholeFolder(folder, fillWith("new"), REPLACE), failure));
    assert.deepEqual(textsOf(folder), ["a:old", "marker:old", "z:old"]);
  }
});

test("after the last rename, the folder that holds the new name is synced", async () => {
  const folder = scratch();
  const out = join(folder, "out");
  for (const [holder, work] of [
    [folder, () => writeWholeFile(join(folder, "file"), (write) => write("x"))],
    [folder, () => writeWholeFolder(out, fillWith("1"))],
    [out, () => writeWholeFolder(out, fillWith("2"), REPLACE)],
  ]) {
    const steps = [];
    const renameSync = (rename, ...paths) => steps.push(rename(...paths));
    const fsyncSync = (_, descriptor) => steps.push(fs.fstatSync(descriptor).ino);
    await wrapping({ renameSync, fsyncSync }, work);
    assert.equal(steps.at(-1), statSync(holder).ino);
  }
});

test.run();
