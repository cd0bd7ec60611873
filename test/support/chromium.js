import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { skip } from "./skip.js";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];
const OFFLINE = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"];

/** Starts the Chromium on PATH, for the caller to close. Without one, it says that `what` was skipped. */
export async function launchChromium(what) {
  const folders = process.env.PATH.split(delimiter);
  const executablePath = NAMES.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (executablePath) return chromium.launch({ executablePath, args: ["--disable-gpu", ...OFFLINE] });
  skip(`${what}: there is no Chromium on PATH`);
  return undefined;
}
