import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "uvu";
import { apiListing } from "../../dist/scripts/api-listing.js";
import { fastformula } from "../support/command.js";

const committed = readFileSync(new URL("../../api.txt", import.meta.url), "utf8").replaceAll("\r\n", "\n");

test("api.txt is up to date", async () => {
  assert.ok(committed === (await apiListing()), "the public API has changed: run `npm run api`, and read the diff");
});

test("it has every name that an entry point gives a program, and every command", async () => {
  const blocks = committed.split("\n\n").map((block) => block.split(/\n +/));
  for (const entry of ["fastformula", "fastformula/runtime", "fastformula/hrms", "fastformula/node"]) {
    const listed = blocks.find(([title]) => title === entry);
    const unlisted = Object.keys(await import(entry)).filter((name) => !listed.includes(name));
    assert.deepEqual(unlisted, [], entry);
  }
  const commands = fastformula("--help")
    .stdout.split("Commands:")[1]
    .match(/(?<=^ {2})(?!help\b)\w+/gm);
  assert.deepEqual(committed.match(/(?<=^fastformula )\w+/gm), commands.sort());
});

test.run();
