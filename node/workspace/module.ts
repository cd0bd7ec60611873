import { existsSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import vm from "node:vm";
import { WorkspaceError } from "../../hrms/problems.js";
import { asError } from "../../hrms/tables/fetching.js";
import type { Implementations } from "../../hrms/workspace/functions.js";
import { checkAllowed, type FolderWorkspace, type LoadOptions } from "./load.js";

const USUAL_NAMES = ["functions.mjs", "functions.js"];

/** Runs the user's JavaScript, so it is only for a command that runs formulas. */
export async function importFunctions(
  { folder, model }: FolderWorkspace,
  options: LoadOptions = {},
): Promise<Implementations> {
  const { functions } = model;
  const { settings } = model.definitions;
  if (functions.size === 0) return {};
  const file = settings.module ?? USUAL_NAMES.find((name) => existsSync(resolve(folder, name))) ?? USUAL_NAMES[0];
  if (!existsSync(resolve(folder, file))) {
    const place = settings.module ? settings.at("module") : functions.values()[0].at();
    const message = `there is no module ${file} to implement the functions`;
    throw new WorkspaceError([{ ...place, code: "FILE_NOT_FOUND", message }], folder);
  }
  checkAllowed(file, "module", options);
  try {
    const path = resolve(folder, file);
    // Node keeps a module by its URL, and a process that lives long must see the file's edits.
    const exported = await importModule(`${pathToFileURL(path)}?${statSync(path).mtimeMs}`);
    return { ...exported.default, ...exported };
  } catch (error) {
    const { name, message } = asError(error);
    const hint = name === "SyntaxError" ? `node --check ${join(folder, file)} shows the line` : undefined;
    throw new WorkspaceError(
      [{ file, code: "BAD_MODULE", message: `it could not be loaded: ${name}: ${message}`, hint }],
      folder,
    );
  }
}

/** Jest runs us in a sandbox that has no `import()`, so there Node's own loader is asked, which takes Node 20.12. */
function importModule(url: string): Promise<Implementations & { default?: Implementations }> {
  return import(url).catch((error) => {
    const importModuleDynamically = vm.constants?.USE_MAIN_CONTEXT_DEFAULT_LOADER;
    if (!/^ERR_VM_DYNAMIC_IMPORT_CALLBACK_MISSING/.test(error?.code) || !importModuleDynamically) throw error;
    return vm.compileFunction("return import(url)", ["url"], { importModuleDynamically })(url);
  });
}
