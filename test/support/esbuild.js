import { build } from "esbuild";
import { ROOT } from "./command.js";

/** Bundles a module for the browser as a user would, with no plug-in. Gives its code, and the files that are in it. */
export async function bundleForBrowser(entry) {
  const settings = { bundle: true, minify: true, format: "esm", write: false, metafile: true, logLevel: "silent" };
  const { outputFiles, metafile, warnings } = await build({ entryPoints: [entry], absWorkingDir: ROOT, ...settings });
  if (warnings.length > 0) throw new Error(warnings[0].text);
  return { code: outputFiles[0].text, files: Object.keys(metafile.inputs) };
}
