// The text built-ins. Their ids run from 30.

import type { Builtin } from "./builtin.js";
import { number, optional, text } from "./parameters.js";

const subject = text("text");
const slice = [subject, number("start"), optional(number("length"))];
const search = [subject, text("sought"), optional(number("start")), optional(number("occurrence"))];
const padding = [subject, number("length"), optional(text("padding"))];
const trimming = [subject, optional(text("characters"))];

export const TEXT_BUILTINS: readonly Builtin[] = [
  {
    names: ["LENGTH"],
    description: "The number of characters. Empty text is null, so its length is null, not 0.",
    overloads: [{ id: 30, parameters: [subject], returns: "number", routine: "length" }],
    examples: [
      ["LENGTH('Zoë')", "3"],
      ["LENGTH('')", null],
    ],
  },
  {
    names: ["LENGTHB"],
    since: "r12",
    description: "The number of bytes in UTF-8.",
    overloads: [{ id: 31, parameters: [subject], returns: "number", routine: "lengthInBytes" }],
    examples: [["LENGTHB('Zoë')", "4"]],
  },
  {
    names: ["SUBSTR", "SUBSTRING"],
    description: "Part of a text. The first character is at 1, and a negative start counts from the end.",
    overloads: [{ id: 32, parameters: slice, returns: "text", routine: "substring" }],
    examples: [
      ["SUBSTR('1257L', 1, 4)", "1257"],
      ["SUBSTR('1257L', -1)", "L"],
      ["SUBSTR('1257L', 9)", null],
    ],
  },
  {
    names: ["SUBSTRB"],
    since: "r12",
    description: "`SUBSTR` in UTF-8 bytes. Each byte of a character that is cut becomes a space.",
    overloads: [{ id: 33, parameters: slice, returns: "text", routine: "substringInBytes" }],
    examples: [["SUBSTRB('Müller', 1, 4)", "Mül"]],
  },
  {
    names: ["INSTR"],
    since: "r12",
    description: "Where one text occurs in another, or 0. A negative start searches backwards from the end.",
    overloads: [{ id: 34, parameters: search, returns: "number", routine: "position" }],
    examples: [
      ["INSTR('20-41-77', '-')", "3"],
      ["INSTR('20-41-77', '-', 1, 2)", "6"],
      ["INSTR('20-41-77', '7', -1)", "8"],
    ],
  },
  {
    names: ["INSTRB"],
    since: "r12",
    description: "`INSTR` in UTF-8 bytes.",
    overloads: [{ id: 35, parameters: search, returns: "number", routine: "positionInBytes" }],
    examples: [["INSTRB('Müller', 'l')", "4"]],
  },
  {
    names: ["UPPER"],
    description: "The text in capitals.",
    overloads: [{ id: 36, parameters: [subject], returns: "text", routine: "upper" }],
    examples: [["UPPER('Núñez')", "NÚÑEZ"]],
  },
  {
    names: ["LOWER"],
    since: "r12",
    description: "The text in small letters.",
    overloads: [{ id: 37, parameters: [subject], returns: "text", routine: "lower" }],
    examples: [["LOWER('ÅSA')", "åsa"]],
  },
  {
    names: ["INITCAP"],
    since: "r12",
    description: "Each word with a capital and then small letters. A word is a run of letters and digits.",
    overloads: [{ id: 38, parameters: [subject], returns: "text", routine: "initialCapitals" }],
    examples: [["INITCAP('élise o''NEIL')", "Élise O'Neil"]],
  },
  {
    names: ["LPAD"],
    since: "r12",
    description: "Fills a text on the left to a length, with spaces by default. A longer text loses its end.",
    overloads: [{ id: 39, parameters: padding, returns: "text", routine: "padLeft" }],
    examples: [["LPAD('417', 8, '0')", "00000417"]],
  },
  {
    names: ["RPAD"],
    since: "r12",
    description: "Fills a text on the right to a length, with spaces by default. A longer text loses its end.",
    overloads: [{ id: 40, parameters: padding, returns: "text", routine: "padRight" }],
    examples: [
      ["RPAD('Net', 6, '.')", "Net..."],
      ["RPAD('Overtime', 4)", "Over"],
    ],
  },
  {
    names: ["LTRIM"],
    since: "r12",
    description: "Removes spaces, or any of the characters given, from the start.",
    overloads: [{ id: 41, parameters: trimming, returns: "text", routine: "trimLeft" }],
    examples: [["LTRIM('004170', '0')", "4170"]],
  },
  {
    names: ["RTRIM"],
    since: "r12",
    description: "Removes spaces, or any of the characters given, from the end.",
    overloads: [{ id: 42, parameters: trimming, returns: "text", routine: "trimRight" }],
    examples: [["RTRIM('Tax, ', ' ,')", "Tax"]],
  },
  {
    names: ["TRIM"],
    since: "r12",
    description: "Removes spaces, or the one character given, from both ends.",
    overloads: [{ id: 43, parameters: [subject, optional(text("character"))], returns: "text", routine: "trim" }],
    examples: [["TRIM('  Net pay ')", "Net pay"]],
  },
  {
    names: ["REPLACE"],
    since: "r12",
    description: "Replaces each occurrence. With a null replacement, or none, it removes them.",
    overloads: [
      {
        id: 44,
        parameters: [subject, text("sought"), optional(text("replacement"))],
        returns: "text",
        routine: "replace",
        takesNull: true,
      },
    ],
    examples: [
      ["REPLACE('20-41-77', '-', ' / ')", "20 / 41 / 77"],
      ["REPLACE('20-41-77', '-')", "204177"],
    ],
  },
  {
    names: ["TRANSLATE"],
    since: "r12",
    description:
      "Swaps each character of `from` for the one at the same place in `to`, or removes it if there is none.",
    overloads: [{ id: 45, parameters: [subject, text("from"), text("to")], returns: "text", routine: "translate" }],
    examples: [["TRANSLATE('1.234,50', ',.', '.')", "1234.50"]],
  },
  {
    names: ["CHR"],
    since: "r12",
    description: "The character with a Unicode code point.",
    overloads: [{ id: 46, parameters: [number("code")], returns: "text", routine: "character" }],
    examples: [["CHR(163)", "£"]],
  },
  {
    names: ["SPLIT"],
    since: "fusion",
    description: "The pieces between separators, as an array from 1. An empty piece becomes the filler.",
    overloads: [
      {
        id: 47,
        parameters: [subject, text("separator"), text("filler")],
        returns: "text_number",
        routine: "split",
        takesNull: true,
      },
    ],
    examples: [["SPLIT('8,,7.5', ',', '0')", "[8, 0, 7.5]"]],
  },
  {
    names: ["SPLIT_BY_SPACES"],
    since: "fusion",
    description: "The words between runs of white space, as an array from 1.",
    overloads: [{ id: 48, parameters: [subject], returns: "text_number", routine: "splitBySpaces", takesNull: true }],
    examples: [["SPLIT_BY_SPACES(' early  late night')", "[early, late, night]"]],
  },
];
