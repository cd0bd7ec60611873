/** What a new playground holds. */
export const SAMPLE = `/* Paste a formula over this one, fill in the form, and run it. */

DEFAULT FOR hourly_rate IS 18.50
DEFAULT FOR hours_worked IS 46

INPUTS ARE hours_worked

basic_hours = LEAST(hours_worked, 40)
pay = basic_hours * hourly_rate

IF hours_worked > basic_hours THEN
(
  extra_hours = hours_worked - basic_hours
  pay = pay + ROUND(extra_hours * hourly_rate * 1.5, 2)
  message = TO_TEXT(extra_hours) + ' hours of overtime'
)
ELSE
  message = 'No overtime'

RETURN pay, message
`;
