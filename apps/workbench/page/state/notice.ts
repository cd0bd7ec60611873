import { signal } from "@preact/signals";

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
