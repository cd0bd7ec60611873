import { InvalidArgumentError, Option } from "commander";

export function traceLimitOption(): Option {
  return new Option("--trace-limit <events>", "trace, and keep this many events instead of 10,000")
    .argParser(readCount)
    .implies({ trace: true });
}

function readCount(text: string): number {
  if (!/^[1-9]\d{0,5}$|^1000000$/.test(text)) throw new InvalidArgumentError("Give a whole number from 1 to 1000000.");
  return Number(text);
}
