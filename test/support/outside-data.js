import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";

/** The folder of test data that is not in the repository. test/run.js leaves test/shared/ out if it is not set. */
export function outsidePath(path) {
  const folder = process.env.FASTFORMULA_TEST_DATA;
  if (!folder) throw new Error("this test needs FASTFORMULA_TEST_DATA to name the folder of outside test data");
  return join(resolve(folder), path);
}

export function readOutside(path) {
  return readFileSync(outsidePath(path), "utf8");
}
