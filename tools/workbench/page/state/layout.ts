// Which parts of the page are showing.

import { effect, signal } from "@preact/signals";
import { stored } from "./stored.js";

export const windowShown = stored<"formulas" | "globals" | "functions">("window", "formulas");
export const sideShown = signal<"run" | "items">("run");
export const dockShown = signal<"problems" | "trace" | "log">("problems");
export const dialogShown = signal<"new" | "copy" | "test" | "remove" | "keys" | undefined>(undefined);
export const theme = stored<"light" | "dark" | "">("theme", "");

effect(() => {
  document.documentElement.dataset.theme = theme.value;
});

export function switchTheme(): void {
  const isDark = theme.value ? theme.value === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  theme.value = isDark ? "light" : "dark";
}

export function openDialog(name: typeof dialogShown.value): void {
  dialogShown.value = name;
}

export function closeDialog(): void {
  dialogShown.value = undefined;
}
