// The small parts that the windows are made of.

import type { Signal } from "@preact/signals";
import type { AriaAttributes, ComponentChildren } from "preact";
import { useId, useLayoutEffect, useRef, useState } from "preact/hooks";

const ICONS = {
  play: "M5 3v10l8-5z",
  plus: "M8 3v10M3 8h10",
  close: "M4 4l8 8M12 4l-8 8",
  back: "M10 3L5 8l5 5",
  forward: "M6 3l5 5-5 5",
  first: "M12 3L7 8l5 5M4 3v10",
  last: "M4 3l5 5-5 5M12 3v10",
  up: "M3 10l5-5 5 5",
  theme: "M13.5 9.5A5.8 5.8 0 0 1 6.5 2.5a5.8 5.8 0 1 0 7 7z",
  keys: "M1.5 4h13v8h-13zM4.5 6.7h.01M7 6.7h.01M9.3 6.7h.01M11.6 6.7h.01M5.5 9.5h5",
  open: "M1.5 3.5h4.5l1.5 1.7h7v7.8h-13z",
  more: "M3 8h.01M8 8h.01M13 8h.01",
  logo: "M4 6h8M4 10h8",
};

export function Icon({ name }: { name: keyof typeof ICONS }) {
  return (
    <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

/** Text with long names in it, which wrap after an underscore and not in the middle of a word. */
export function Name({ text }: { text: string }) {
  return <>{text.split(/(?<=[^\W_]_)/).map((part, index) => (index === 0 ? part : [<wbr key={index} />, part]))}</>;
}

interface ButtonProps extends Pick<AriaAttributes, "aria-haspopup" | "aria-expanded"> {
  readonly onClick: () => void;
  readonly kind?: "primary" | "quiet";
  readonly id?: string;
  readonly title?: string;
  readonly disabled?: boolean;
  readonly children?: ComponentChildren;
}

export function Button({ kind, onClick, ...rest }: ButtonProps) {
  return <button type="button" class={`button ${kind ?? ""}`} onClick={() => onClick()} {...rest} />;
}

export function IconButton({
  icon,
  label,
  onClick,
  ...rest
}: ButtonProps & { icon: keyof typeof ICONS; label: string }) {
  return (
    <button type="button" class="icon-button" aria-label={label} title={label} onClick={() => onClick()} {...rest}>
      <Icon name={icon} />
    </button>
  );
}

interface InputProps extends Pick<AriaAttributes, "aria-label" | "aria-invalid" | "aria-describedby"> {
  readonly value: string;
  readonly onValue: (value: string) => void;
  /** Whether it holds words, and not a name or a value. */
  readonly prose?: boolean;
  readonly id?: string;
  readonly placeholder?: string;
  readonly list?: string;
  readonly required?: boolean;
  readonly size?: number;
  readonly disabled?: boolean;
  readonly onKeyDown?: (event: KeyboardEvent) => void;
  readonly onPaste?: (event: ClipboardEvent) => void;
}

export function TextInput({ onValue, prose, list, ...rest }: InputProps) {
  return (
    <input
      type="text"
      class={prose ? "" : "code"}
      autocomplete="off"
      list={list}
      spellcheck={false}
      onInput={({ currentTarget }) => onValue(currentTarget.value)}
      {...rest}
    />
  );
}

/** It never gives a date that is half typed, and goes back to the last whole one when it is left. */
export function DateInput({ id, value, onValue }: Pick<InputProps, "id" | "value" | "onValue">) {
  return (
    <input
      type="date"
      id={id}
      required
      max="9999-12-31"
      value={value}
      onInput={({ currentTarget }) => currentTarget.value && onValue(currentTarget.value)}
      onBlur={({ currentTarget }) => {
        currentTarget.value = value;
      }}
    />
  );
}

interface SelectProps {
  readonly id?: string;
  readonly "aria-label"?: string;
  readonly value: string;
  /** Each is a value, or a value and what to show for it. */
  readonly choices: readonly (string | readonly [string, string])[];
  readonly onValue: (value: string) => void;
}

export function Select({ choices, onValue, ...rest }: SelectProps) {
  return (
    <select onChange={({ currentTarget }) => onValue(currentTarget.value)} {...rest}>
      {choices.map((choice) => {
        const [value, label] = typeof choice === "string" ? [choice, choice] : choice;
        return (
          <option key={value} value={value}>
            {label}
          </option>
        );
      })}
    </select>
  );
}

export function Labelled(props: { label: string; wide?: boolean; children: (id: string) => ComponentChildren }) {
  const id = useId();
  return (
    <div class={props.wide ? "labelled wide" : "labelled"}>
      <label for={id}>{props.label}</label>
      {props.children(id)}
    </div>
  );
}

interface TabsProps<Name extends string> {
  readonly label: string;
  readonly chosen: Signal<Name>;
  /** The tab on show, where the chosen one may be absent. */
  readonly shown?: Name;
  readonly tabs: readonly (readonly [name: Name, label: string, count?: number])[];
}

export function Tabs<Name extends string>({ label, chosen, shown = chosen.value, tabs }: TabsProps<Name>) {
  return (
    <div
      class="tabs"
      role="tablist"
      aria-label={label}
      onKeyDown={(event) => moveFocus(event, "Left", "Right")?.click()}
    >
      {tabs.map(([name, text, count]) => (
        <button
          key={name}
          type="button"
          role="tab"
          aria-selected={shown === name}
          tabIndex={shown === name ? 0 : -1}
          onClick={() => {
            chosen.value = name;
          }}
        >
          {text} {count ? <span class="count">{count}</span> : null}
        </button>
      ))}
    </div>
  );
}

/** Has the arrow keys move among a list's buttons, so that the list need be only one stop for Tab. */
export function moveFocus(event: KeyboardEvent, back = "Up", forward = "Down"): HTMLElement | undefined {
  const change = { [`Arrow${back}`]: -1, [`Arrow${forward}`]: 1 }[event.key];
  const buttons = [...(event.currentTarget as HTMLElement).querySelectorAll("button")];
  const next = change ? buttons[buttons.indexOf(event.target as HTMLButtonElement) + change] : undefined;
  if (next) event.preventDefault();
  next?.focus();
  return next;
}

export interface Command {
  readonly label: string;
  readonly keys?: string;
  readonly startsGroup?: boolean;
  act(): void;
}

export function Menu({ label, commands }: { label: string; commands: readonly Command[] }) {
  const [isOpen, setOpen] = useState(false);
  const menu = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => menu.current?.querySelector("button")?.focus(), [isOpen]);
  const close = () => {
    menu.current?.parentElement?.querySelector("button")?.focus();
    setOpen(false);
  };
  return (
    <div class="menu">
      <IconButton
        icon="more"
        label={label}
        aria-haspopup="menu"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      />
      {isOpen && (
        <div
          ref={menu}
          role="menu"
          aria-label={label}
          onKeyDown={(event) => (event.key === "Escape" ? close() : moveFocus(event))}
          // Safari gives a clicked button no focus, so the menu would close before the click.
          onMouseDown={(event) => event.preventDefault()}
          onFocusOut={({ relatedTarget }) =>
            menu.current?.parentElement?.contains(relatedTarget as Node | null) || setOpen(false)
          }
        >
          {commands.map(({ label, keys, startsGroup, act }) => (
            <button
              key={label}
              type="button"
              role="menuitem"
              class={startsGroup ? "starts-group" : ""}
              aria-label={label}
              tabIndex={-1}
              onClick={() => {
                close();
                act();
              }}
            >
              {label} <kbd>{keys}</kbd>
            </button>
          ))}
        </div>
      )}
    </div>
  );
}

export function Banner({ tone = "warning", children }: { tone?: "warning" | "error"; children: ComponentChildren }) {
  return (
    <div class={`banner ${tone}`} role="alert">
      {children}
    </div>
  );
}

export function Dialog(props: { title: string; onClose: () => void; children: ComponentChildren }) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    // Closing it gives the focus back to where it was.
    return () => element?.close();
  }, []);
  return (
    <dialog ref={dialog} aria-label={props.title} onCancel={props.onClose}>
      <h2>{props.title}</h2>
      {props.children}
    </dialog>
  );
}
