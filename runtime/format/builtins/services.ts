// The built-ins that need the host or the run's surroundings. Their ids run from 200.

import { SCALAR_TYPES } from "../types.js";
import type { Builtin, Parameter } from "./builtin.js";

const text = (name: string): Parameter => ({ name, type: "text" });
const optionalText = (name: string): Parameter => ({ name, type: "text", optional: true });
const anyDefault: Parameter = { name: "default", type: "any" };
const tableCell = [text("table"), text("column"), text("row")];
const tokenPairs = [1, 2, 3, 4, 5].flatMap((n) => [optionalText(`token${n}`), optionalText(`value${n}`)]);

export const HOST_BUILTINS: readonly Builtin[] = [
  {
    names: ["GET_LOOKUP_MEANING"],
    description: "The meaning of a lookup code. With no such code it fails with `NO_DATA_FOUND`, or gives the default.",
    overloads: [
      { id: 200, parameters: [text("type"), text("code")], returns: "text", service: "lookup" },
      {
        id: 201,
        since: "fusion",
        parameters: [text("type"), text("code"), text("default")],
        returns: "text",
        service: "lookup",
      },
    ],
    examples: [],
  },
  {
    names: ["GET_TABLE_VALUE"],
    description:
      "A cell of a user table, as of the effective date or the date given. " +
      "With no such cell it fails with `NO_DATA_FOUND`, or gives the default.",
    overloads: [
      {
        id: 202,
        parameters: [...tableCell, { name: "date", type: "date", optional: true }],
        returns: "text",
        service: "table",
      },
      {
        id: 203,
        since: "fusion",
        parameters: [...tableCell, text("default")],
        returns: "text",
        service: "tableOrDefault",
      },
    ],
    examples: [],
  },
  {
    names: ["GET_SYSDATE"],
    since: "r12",
    description: "The run's system date.",
    overloads: [{ id: 204, parameters: [], returns: "date", service: "systemDate" }],
    examples: [],
  },
  {
    names: ["DEBUG", "HR_TRACE", "ESS_LOG_WRITE", "PAY_INTERNAL_LOG_WRITE"],
    since: "r12",
    description: "Writes a line to the run's log, and gives 0.",
    overloads: [{ id: 205, parameters: [text("line")], returns: "number", service: "log" }],
    examples: [["DEBUG('checked')", "0"]],
  },
  {
    names: ["GET_MESG", "GET_FND_MESG"],
    since: "r12",
    description: "A message from the host, with each `&TOKEN` or `{TOKEN}` replaced by its value.",
    overloads: [
      { id: 206, parameters: [text("application"), text("name"), ...tokenPairs], returns: "text", service: "message" },
    ],
    examples: [],
  },
];

export const STORAGE_BUILTINS: readonly Builtin[] = [
  ...SCALAR_TYPES.flatMap((type, index): Builtin[] => [
    {
      names: [`SET_${type.toUpperCase()}`],
      since: "r12",
      description: `Keeps a ${type} value under a name, for as long as working storage lasts, and gives 0.`,
      overloads: [
        {
          id: 210 + index,
          parameters: [text("name"), { name: "value", type }],
          returns: "number",
          service: "setNamed",
        },
      ],
      examples: [],
    },
    {
      names: [`GET_${type.toUpperCase()}`],
      since: "r12",
      description: `The ${type} value kept under a name, or null.`,
      overloads: [{ id: 213 + index, parameters: [text("name")], returns: type, service: "getNamed" }],
      examples: [[`GET_${type.toUpperCase()}('never set')`, null]],
    },
  ]),
  {
    names: ["CLEAR_GLOBALS", "REMOVE_GLOBALS"],
    since: "r12",
    description: "Forgets every named value, and gives 0.",
    overloads: [{ id: 216, parameters: [], returns: "number", service: "clearNamed" }],
    examples: [],
  },
  {
    names: ["WSA_SET"],
    since: "fusion",
    description: "Puts a value or an array in working storage.",
    overloads: [
      {
        id: 220,
        parameters: [text("name"), { name: "value", type: "any" }],
        returns: "nothing",
        service: "storageSet",
      },
    ],
    examples: [],
  },
  {
    names: ["WSA_GET"],
    since: "fusion",
    description: "A value from working storage, or the default. It fails if the stored type is not the default's.",
    overloads: [{ id: 221, parameters: [text("name"), anyDefault], returns: "any", service: "storageGet" }],
    examples: [["WSA_GET('never set', 7)", "7"]],
  },
  {
    names: ["WSA_EXISTS"],
    since: "fusion",
    description: "Whether working storage holds the name, with the type if one is given, such as `'TEXT_NUMBER'`.",
    overloads: [
      { id: 222, parameters: [text("name"), optionalText("type")], returns: "condition", service: "storageHas" },
    ],
    examples: [],
  },
  {
    names: ["WSA_DELETE"],
    since: "fusion",
    description: "Removes one name from working storage, or all of them.",
    overloads: [{ id: 223, parameters: [optionalText("name")], returns: "nothing", service: "storageDelete" }],
    examples: [],
  },
];

export const CALL_BUILTINS: readonly Builtin[] = [
  {
    names: ["SET_INPUT"],
    since: "fusion",
    description: "Sets an input or a context for the next `EXECUTE`. With no value, it is passed as missing.",
    overloads: [
      {
        id: 230,
        parameters: [text("name"), { name: "value", type: "any", optional: true }],
        returns: "nothing",
        service: "setInput",
      },
    ],
    examples: [],
  },
  {
    names: ["EXECUTE"],
    since: "fusion",
    description: "Runs another formula with the inputs set since the last call.",
    overloads: [{ id: 231, parameters: [text("formula")], returns: "nothing", service: "execute" }],
    examples: [],
  },
  {
    names: ["GET_OUTPUT"],
    since: "fusion",
    description: "An output of the formula last called, or the default if it did not return that name.",
    overloads: [{ id: 232, parameters: [text("name"), anyDefault], returns: "any", service: "getOutput" }],
    examples: [],
  },
  {
    names: ["IS_EXECUTABLE"],
    since: "fusion",
    description: "Whether a formula of that name exists on the effective date.",
    overloads: [{ id: 233, parameters: [text("formula")], returns: "condition", service: "isExecutable" }],
    examples: [],
  },
];
