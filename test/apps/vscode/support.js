// A real VS Code with the packed extension: code-server on loopback, in Chromium. Nothing of it reaches the network.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, realpathSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { launchChromium } from "../../support/chromium.js";
import { ROOT } from "../../support/command.js";
import { eventually } from "../../support/eventually.js";
import { scratch } from "../../support/scratch.js";
import { skip } from "../../support/skip.js";

const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "workbench.enableExperiments": false,
  "json.schemaDownload.enable": false,
  "remote.autoForwardPorts": false,
  "git.enabled": false,
  "chat.disableAIFeatures": true,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "editor.minimap.enabled": false,
  "files.autoSave": "off",
};
/** VS Code is slow to start on a busy machine. */
const SECONDS = 90;

export function packExtension() {
  const file = join(scratch(), "fastformula.vsix");
  execFileSync(process.execPath, ["dist/scripts/vscode.js", file], { cwd: ROOT });
  return file;
}

/** Opens the folder, not yet trusted. Without code-server or Chromium it says so, and gives nothing. */
export async function openVsCode(folder) {
  const program = process.env.PATH.split(delimiter)
    .map((each) => join(each, "code-server"))
    .find(existsSync);
  if (!program) return skip("the VS Code extension: there is no code-server on PATH");
  const browser = await launchChromium("the VS Code extension");
  if (!browser) return undefined;

  const home = scratch({ "config.yaml": "auth: none\n", "data/User/settings.json": JSON.stringify(SETTINGS) });
  const env = {
    PATH: dirname(realpathSync(program)) + delimiter + process.env.PATH,
    HOME: home,
    EXTENSIONS_GALLERY: "{}",
  };
  const flags = [`--config=${home}/config.yaml`, `--user-data-dir=${home}/data`, `--extensions-dir=${home}/extensions`];
  const serving = ["--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-proxy"];
  let server;
  const close = async () => {
    await browser.close();
    if (server?.exitCode !== null) return;
    // It has a process group of its own, with its extension host and ours.
    process.kill(-server.pid, "SIGKILL");
    await once(server, "exit");
  };
  try {
    execFileSync(program, [...flags, "--install-extension", packExtension()], { env });
    server = spawn(program, [...flags, ...serving], { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    let log = "";
    server.stdout.on("data", (data) => (log += data));
    await eventually(() => log, /listening on http:\S+/, SECONDS);
    const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(log);
    const page = await browser.newPage({ viewport: { width: 1366, height: 768 } });
    page.setDefaultTimeout(1000 * SECONDS);
    await page.route(
      (url) => url.hostname !== "127.0.0.1",
      (route) => route.abort(),
    );
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    return { ...userOf(page, folder), page, close };
  } catch (error) {
    await close();
    throw error;
  }
}

function userOf(page, folder) {
  const textOf = async (selector) =>
    (await page.locator(selector).allInnerTexts()).join("\n").replaceAll("\u00a0", " ");
  const sees = (selector, pattern) => eventually(() => textOf(selector), pattern, SECONDS);
  const entry = (label) => page.locator(".quick-input-list .label-name").getByText(label, { exact: true }).first();
  const pick = (label) => entry(label).click();
  /** The list is made when it opens, and a command may not be there yet, so it is opened again until it is. */
  const search = async (text, label) => {
    const attempt = async () => {
      await page.keyboard.press("F1");
      await page.locator(".quick-input-box input").fill(text);
      const isListed = await entry(label)
        .waitFor({ timeout: 3000 })
        .then(
          () => true,
          () => false,
        );
      if (!isListed) await page.keyboard.press("Escape");
      return isListed;
    };
    await eventually(attempt, true, SECONDS);
    await pick(label);
  };
  const command = (title) => search(`>${title}`, title);
  return {
    sees,
    pick,
    command,
    async open(name, line = 1, column = 1) {
      await search(`${join(folder, name)}:${line}:${column}`, basename(name));
      await sees(".editor-group-container.active .tab.active", new RegExp(basename(name)));
      await sees(".statusbar", new RegExp(`Ln ${line}, Col ${column}\\b`));
    },
    async trust() {
      await command("Workspaces: Manage Workspace Trust");
      await page
        .getByRole("button", { name: /^Trust\b/ })
        .first()
        .click();
      await sees(".workspace-trust-editor", /You trust this folder/);
      await page.keyboard.press("Escape");
    },
  };
}
