import type { Parameter } from "./builtin.js";

export const text = (name: string): Parameter => ({ name, type: "text" });
export const number = (name: string): Parameter => ({ name, type: "number" });
export const date = (name: string): Parameter => ({ name, type: "date" });
export const optional = (parameter: Parameter): Parameter => ({ ...parameter, optional: true });
