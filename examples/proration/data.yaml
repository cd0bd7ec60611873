# Someone who starts on 18 May, in a month with two public holidays.
version: 1

inputs:
  amount: 4200
  prorate_start: 2026-05-18
  prorate_end: 2026-05-31

items:
  PAY_EARN_PERIOD_START: 2026-05-01
  PAY_EARN_PERIOD_END: 2026-05-31

functions:
  XX_IS_HOLIDAY:
    - { args: [2026-05-04], returns: Y }
    - { args: [2026-05-25], returns: Y }
    - { returns: N }
