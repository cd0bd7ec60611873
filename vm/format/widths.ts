import { Field } from "../shared/date-model";

/** The digits of each numeric field, from SYYYY to I. */
const WIDTHS: usize = memory.data<u8>([
  4, 4, 4, 3, 2, 1, 4, 2, 2, 3, 2, 1, 7, 2, 2, 2, 2, 5, 2, 2, 2, 1, 2, 1, 2, 4, 3, 2, 1,
]);

export function widthOf(field: Field): i32 {
  return load<u8>(WIDTHS + field - Field.SYYYY);
}
