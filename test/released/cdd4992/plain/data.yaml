version: 1
date: 2026-03-31
system_date: 2026-04-02
nights: 10
inputs:
  trip_miles: [120, 80]
contexts:
  HR_ASSIGNMENT_ID: 17
items:
  BOOKING_FEE: "1,200.50"
  ASG_GRADE:
    - { when: { HR_ASSIGNMENT_ID: 17 }, from: 2026-01-01, to: 2026-12-31, value: B }
    - { value: A }
tables:
  Stays:
    Factor: { 1..7: 1, 8..: 0.9 }
lookups:
  TRIP: { b: Business, B: Other }
messages:
  PAY: { CLAIMED: claimed on the &DAY }
functions:
  NIGHT_RATE:
    - { args: [A], out: { 2: 40 } }
    - { args: [B, _], returns: 0, out: { 2: 55.50 } }
formulas:
  MILEAGE:
    - { inputs: { miles: 120 }, returns: { amount: 54 } }
types:
  BOOKING_FEE: number
