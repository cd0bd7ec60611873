// Running and debugging the open formula. A run is a debug session that does not stop, so both have one launch.

import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import * as vscode from "vscode";
import { stem } from "../../../authoring/project/project.js";
import { openFolders, requireTrust, runJob } from "./jobs.js";

const TYPE = "fastformula";
/** Stands for the choice of no data file. */
const NONE = "";

export function addRunning(context: vscode.ExtensionContext): void {
  const start = async (uri: vscode.Uri | undefined, noDebug: boolean) => {
    const formula = (uri ?? activeFormula()).fsPath;
    const config = { type: TYPE, request: "launch", name: basename(formula), formula, noDebug };
    await vscode.debug.startDebugging(vscode.workspace.getWorkspaceFolder(vscode.Uri.file(formula)), config, {
      noDebug,
    });
  };
  context.subscriptions.push(
    vscode.commands.registerCommand("fastformula.run", (uri) => showingErrors(() => start(uri, true))),
    vscode.commands.registerCommand("fastformula.debug", (uri) => showingErrors(() => start(uri, false))),
    vscode.commands.registerCommand("fastformula.chooseData", () =>
      showingErrors(() => chooseData(context, activeFormula().fsPath)),
    ),
    vscode.debug.registerDebugConfigurationProvider(TYPE, {
      // F5 with no launch.json gives an empty configuration.
      resolveDebugConfiguration: (_, config) =>
        config.type
          ? config
          : { ...config, type: TYPE, request: "launch", name: "Formula", formula: activeFormula().fsPath },
      resolveDebugConfigurationWithSubstitutedVariables: (folder, config) => completeLaunch(context, folder, config),
    }),
    vscode.debug.registerDebugAdapterDescriptorFactory(TYPE, {
      createDebugAdapterDescriptor() {
        requireTrust();
        const env = { ELECTRON_RUN_AS_NODE: "1" };
        return new vscode.DebugAdapterExecutable(process.execPath, [context.asAbsolutePath("debug-adapter.mjs")], {
          env,
        });
      },
    }),
  );
}

async function showingErrors(work: () => Promise<unknown>): Promise<void> {
  try {
    requireTrust();
    await work();
  } catch (error) {
    vscode.window.showErrorMessage(Object(error).message);
  }
}

function activeFormula(): vscode.Uri {
  const editors = [vscode.window.activeTextEditor, ...vscode.window.visibleTextEditors];
  const document = editors.find((editor) => editor?.document.languageId === TYPE)?.document;
  if (!document || document.isUntitled) throw new Error("Open a formula, and save it, to run it.");
  return document.uri;
}

/** Gives nothing if the user did not choose a data file, which cancels the launch. */
async function completeLaunch(
  context: vscode.ExtensionContext,
  folder: vscode.WorkspaceFolder | undefined,
  given: vscode.DebugConfiguration,
): Promise<vscode.DebugConfiguration | undefined> {
  requireTrust();
  const root = folder?.uri.fsPath;
  const config: vscode.DebugConfiguration = { project: root, internalConsoleOptions: "openOnSessionStart", ...given };
  if (!config.formula || config.data !== undefined) return config;
  const remembered = context.workspaceState.get<string>(config.formula);
  const usual = [ownDataFile(config.formula), join(dirname(config.formula), "data.yaml")];
  const known = remembered === NONE ? NONE : [remembered ?? [], usual].flat().find(existsSync);
  const data = known ?? (await chooseData(context, config.formula));
  return data === undefined ? undefined : { ...config, data: data || undefined };
}

function ownDataFile(formula: string): string {
  return join(dirname(formula), `${stem(formula)}.data.yaml`);
}

/** The choice is kept for that formula. A new file has yet to be filled in, so it gives nothing. */
async function chooseData(context: vscode.ExtensionContext, formula: string): Promise<string | undefined> {
  const folder = dirname(formula);
  const fresh = ownDataFile(formula);
  const beside = readdirSync(folder).filter((name) =>
    /(?<!\.test|^fastformula|^package|^package-lock)\.(ya?ml|json)$/i.test(name),
  );
  const browse = async () =>
    (
      await vscode.window.showOpenDialog({
        defaultUri: vscode.Uri.file(folder),
        filters: { Data: ["yaml", "yml", "json"] },
      })
    )?.[0].fsPath;
  const choices: (vscode.QuickPickItem & { choose(): string | Promise<string | undefined> })[] = [
    ...beside.map((name) => ({ label: name, choose: () => join(folder, name) })),
    ...(existsSync(fresh)
      ? []
      : [
          {
            label: "New data file",
            description: "lists all that the formula needs",
            choose: () => createData(context, formula),
          },
        ]),
    { label: "Another file…", choose: browse },
    { label: "No data file", choose: () => NONE },
  ];
  const data = await (await vscode.window.showQuickPick(choices, { title: `Data for ${basename(formula)}` }))?.choose();
  if (data !== undefined) await context.workspaceState.update(formula, data);
  return data;
}

async function createData(context: vscode.ExtensionContext, formula: string): Promise<undefined> {
  const file = ownDataFile(formula);
  await vscode.workspace.save(vscode.Uri.file(formula));
  let [template, problem] = ["", "The data file could not be made."];
  await runJob(context, { kind: "template", formula, folders: openFolders() }, (report) => {
    if (report.kind === "text") template = report.text;
    else if (report.kind === "error") problem = report.text;
  });
  if (!template) throw new Error(problem);
  writeFileSync(file, template, { flag: "wx" });
  await context.workspaceState.update(formula, file);
  await vscode.window.showTextDocument(vscode.Uri.file(file), { viewColumn: vscode.ViewColumn.Beside });
  return undefined;
}
