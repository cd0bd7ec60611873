const MEBIBYTE = 1024 * 1024;

/** docs/limits.md gives these to users. */
export const FILE_LIMITS = {
  /** A formula, or a YAML or JSON file. */
  textBytes: 8 * MEBIBYTE,
  /** Keys, values, marks, comments, line ends and runs of spaces. The library takes most of a kilobyte for each. */
  documentTokens: 1_000_000,
  /** With each alias counted as all that it stands for. */
  documentValues: 1_000_000,
  documentDepth: 100,
  cellBytes: MEBIBYTE,
  rowBytes: 4 * MEBIBYTE,
  columns: 16_384,
  /** A workbook or another zip, unpacked. */
  zipBytes: 256 * MEBIBYTE,
  /** The rectangle from A1 to the last value of a sheet. */
  workbookCells: 20_000_000,
} as const;

export function formatBytes(bytes: number): string {
  return `${bytes / MEBIBYTE} MiB`;
}
