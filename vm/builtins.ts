// The routines that the table of built-ins names. The build generates the switch that calls them.

export { greatest, least } from "./compare";
export { absolute, modulo, power, roundHalfAway, roundTowardZero, roundUpward } from "./number/functions";
