// Which parts of the page are showing, and the notice at its foot.

import { effect, signal } from "@preact/signals";
import { stored } from "./stored.js";

export const windowShown = stored<"formulas" | "globals" | "functions">("window", "formulas");
export const sideShown = signal<"run" | "simulate" | "items" | "type">("run");
export const dockShown = signal<"problems" | "trace" | "log" | "search" | "simulation">("problems");
export const dialogShown = signal<
  "new" | "copy" | "test" | "revert" | "delete" | "rename" | "replace" | "keys" | undefined
>(undefined);
/** Where the editor is to scroll to, and with an `end`, what it is to select. */
export const wantedInView = signal<
  { readonly file: string; readonly offset: number; readonly end?: number } | undefined
>(undefined);
export const dockHeight = stored("dock height", 0);
export const sideWidth = stored("side width", 0);
export const theme = stored<"light" | "dark" | "">("theme", "");

effect(() => {
  const { dataset, style } = document.documentElement;
  dataset.theme = theme.value;
  style.setProperty("--dock-height", dockHeight.value ? `${dockHeight.value}px` : null);
  style.setProperty("--side-width", sideWidth.value ? `${sideWidth.value}px` : null);
});

export function switchTheme(): void {
  const isDark = theme.value ? theme.value === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  theme.value = isDark ? "light" : "dark";
}

export function showSimulation(): void {
  sideShown.value = "simulate";
  dockShown.value = "simulation";
}

// The card is both what a simulation is given and where its results go, so it comes with the Simulate tab.
effect(() => {
  if (sideShown.value === "simulate") dockShown.value = "simulation";
});

export function openDialog(name: typeof dialogShown.value): void {
  dialogShown.value = name;
}

export function closeDialog(): void {
  dialogShown.value = undefined;
}

const SHOWN_FOR = 4000;

export const notice = signal<{ readonly text: string; readonly tone: "success" | "error" } | undefined>(undefined);

/** An error stays until it is dismissed or replaced. */
export function notify(text: string, tone: "success" | "error" = "success"): void {
  const shown = { text, tone };
  notice.value = shown;
  if (tone === "error") return;
  setTimeout(() => {
    if (notice.value === shown) notice.value = undefined;
  }, SHOWN_FOR);
}
