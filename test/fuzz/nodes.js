// Generated formulas are trees, which spell.js turns into source and reference.js runs. An expression has a `type`; a
// condition has the type "condition"; a statement has none.

export const SCALARS = ["number", "text", "date"];
export const ARRAYS = SCALARS.flatMap((element) => [`${element}_number`, `${element}_text`]);

export const constant = (type, value) => ({ kind: "constant", type, value });
export const number = (value) => constant("number", String(value));
export const text = (value) => constant("text", value);
export const builtin = (type, name, ...args) => ({ kind: "builtin", type, name, args });
export const operator = (sign, left, right) => ({ kind: "operator", type: left.type, sign, left, right });
export const compare = (sign, left, right) => ({ kind: "compare", type: "condition", sign, left, right });
export const read = ({ name, type }) => ({ kind: "name", type, name });
export const assign = ({ name }, value) => ({ kind: "assign", name, value });
export const method = (type, array, name, ...args) => ({ kind: "method", type, array: array.name, name, args });
