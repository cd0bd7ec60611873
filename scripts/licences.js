import { readdirSync, readFileSync } from "node:fs";

/**
 * Our licence, then that of each package from which one of these files comes.
 * @param {string[]} files
 */
export function licencesOf(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const licences = [".", ...[...folders].sort()].map((folder) => {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    return `## ${name}\n\n${file ? readFileSync(`${folder}/${file}`, "utf8").trim() : license}\n`;
  });
  return licences.join("\n");
}
