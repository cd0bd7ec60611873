// It imports nothing, since the command lists these in its help.

/** Each as a count of weeks or months. */
export const FREQUENCIES = {
  weekly: ["W", 1],
  biweekly: ["W", 2],
  "four-weekly": ["W", 4],
  monthly: ["M", 1],
  quarterly: ["M", 3],
  semiannual: ["M", 6],
  annual: ["M", 12],
} as const;

export type Frequency = keyof typeof FREQUENCIES;
