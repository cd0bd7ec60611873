import type { Signal } from "@preact/signals";

interface SplitterProps {
  readonly label: string;
  /** The pane's size in pixels, or 0 for its usual one. */
  readonly size: Signal<number>;
  /** Which edge of its pane it lies on. */
  readonly edge: "top" | "left";
}

const KEY_STEPS: Readonly<Record<string, number>> = { ArrowUp: 24, ArrowLeft: 24, ArrowDown: -24, ArrowRight: -24 };

/** Drag it, or use the arrow keys. The style sheet keeps the size within bounds. */
export function Splitter({ label, size, edge }: SplitterProps) {
  const paneOf = ({ currentTarget }: Event) =>
    ((currentTarget as Element).parentElement as Element).getBoundingClientRect();
  const resize = (pixels: number) => {
    size.value = Math.max(1, Math.round(pixels));
  };
  return (
    <hr
      class={`splitter ${edge}`}
      tabIndex={0}
      aria-label={label}
      aria-orientation={edge === "top" ? "horizontal" : "vertical"}
      aria-valuenow={size.value}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
      }}
      onPointerMove={(event) => {
        if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
        const { bottom, right } = paneOf(event);
        resize(edge === "top" ? bottom - event.clientY : right - event.clientX);
      }}
      onKeyDown={(event) => {
        const step = KEY_STEPS[event.key];
        if (step) resize(paneOf(event)[edge === "top" ? "height" : "width"] + step);
      }}
    />
  );
}
